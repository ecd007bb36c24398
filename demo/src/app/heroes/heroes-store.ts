import { HttpClient } from '@angular/common/http';
import { inject, Injectable, Signal } from '@angular/core';
import { keepPreviousData, QueryClient } from '@tanstack/query-core';
import { EntityStore, liveView, SignalStore, task } from 'ngx-signal-store';
import { StoreQuery, storeQuery } from 'ngx-signal-store/query';
import { Hero, HeroPage } from './backend';

const URL = '/api/heroes';

/** A change to one hero. Without a name, it is a deletion. */
interface Edit {
  id: number;
  name?: string;
}

/** Holds each hero once, so that an edit shows in every list and detail view. */
@Injectable({ providedIn: 'root' })
export class HeroesStore extends SignalStore<{ heroes: Hero[]; problem: string }> {
  readonly #http = inject(HttpClient);
  readonly #client = inject(QueryClient);
  #lastDraftId = 0;

  readonly heroes = new EntityStore(this.slice('heroes'));
  readonly problem = this.slice('problem');
  /** The new heroes that no list from the server has yet. They have negative ids. */
  readonly drafts = liveView(this.heroes, {
    where: ({ id }) => id < 0,
    sort: (a, b) => a.id - b.id,
  });

  /** The edits of one hero are sent in order. Those of different heroes are sent side by side. */
  readonly edit = task(
    ({ id, name }: Edit) =>
      name ? this.#http.patch(`${URL}/${id}`, { name }) : this.#http.delete(`${URL}/${id}`),
    {
      key: ({ id }) => id,
      optimistic: ({ id, name }) =>
        name ? this.heroes.update(id, { name }) : this.heroes.remove(id),
      onSuccess: () => this.#refreshLists(),
      onError: () => this.#complain(),
    },
  );

  readonly #create = task(({ name }: Hero) => this.#http.post<Hero>(URL, { name }), {
    name: 'create',
    optimistic: (draft) => this.heroes.add(draft),
    onSuccess: (_, draft) => this.#refreshLists().then(() => this.heroes.remove(draft.id)),
    onError: () => this.#complain(),
  });

  constructor() {
    super({ heroes: [], problem: '' }, { name: 'heroes' });
  }

  /** A query for one page of a search. It ends with the component that asks for it. */
  list(params: Signal<{ q: string; page: number }>): StoreQuery<HeroPage | undefined, Hero> {
    return storeQuery(
      () => {
        const { q, page } = params();
        return {
          queryKey: ['heroes', q, page],
          queryFn: () => this.#http.get<HeroPage>(URL, { params: { q, page } }),
          placeholderData: keepPreviousData,
        };
      },
      { into: this.heroes, rows: (reply) => reply.items },
    );
  }

  /** A query for one hero. */
  detail(heroId: Signal<number>): StoreQuery<Hero | undefined, Hero> {
    return storeQuery(
      () => {
        const id = heroId();
        return { queryKey: ['hero', id], queryFn: () => this.#http.get<Hero>(`${URL}/${id}`) };
      },
      { into: this.heroes },
    );
  }

  create(name: string): void {
    void this.#create({ id: --this.#lastDraftId, name, power: '' });
  }

  #refreshLists(): Promise<void> {
    return this.#client.invalidateQueries({ queryKey: ['heroes'] });
  }

  #complain(): void {
    this.problem.set('The server refused, so the change was taken back.');
  }
}
