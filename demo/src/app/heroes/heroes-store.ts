import { HttpClient } from '@angular/common/http';
import { computed, inject, Injectable, Signal } from '@angular/core';
import { keepPreviousData, QueryClient } from '@tanstack/query-core';
import { EntityStore, SignalStore } from 'ngx-signal-store';
import { idbJournal } from 'ngx-signal-store/idb';
import { outbox } from 'ngx-signal-store/offline';
import { StoreQuery, storeQuery } from 'ngx-signal-store/query';

/** A new hero has a text as its id, until the server has given it a number. */
export interface Hero {
  id: number | string;
  name: string;
  power?: string;
}

/** One page of the heroes that match a search. */
export interface HeroPage {
  items: Hero[];
  total: number;
  pages: number;
}

const URL = '/api/heroes';

/** With this header, the server applies a call once, however often it arrives. */
const once = (key: string): object => ({ headers: { 'Idempotency-Key': key } });

/** Holds each hero once, so that an edit shows in every list and detail view, also offline. */
@Injectable({ providedIn: 'root' })
export class HeroesStore extends SignalStore<{ heroes: Hero[] }> {
  readonly #http = inject(HttpClient);
  readonly #client = inject(QueryClient);

  readonly heroes = new EntityStore(this.slice('heroes'));
  readonly outbox = outbox({ name: 'heroes' });
  /** The ids of the heroes with a change that the server has not confirmed. */
  readonly unsent = computed(
    () => new Set(this.outbox.waiting().map(({ arg }) => (arg as Hero).id)),
  );

  readonly create = this.outbox.task(
    'create',
    ({ name }: Hero, { idempotencyKey }) =>
      this.#http.post<Hero>(URL, { name }, once(idempotencyKey)),
    {
      optimistic: (draft) => this.heroes.add(draft),
      replaceId: (hero, draft) => [draft.id, hero.id],
      onSuccess: (hero) => this.#take(hero),
      onError: showInList,
    },
  );

  readonly rename = this.outbox.task(
    'rename',
    ({ id, name }: Hero, { idempotencyKey }) =>
      this.#http.patch<Hero>(`${URL}/${id}`, { name }, once(idempotencyKey)),
    {
      optimistic: ({ id, name }) => this.heroes.update(id, { name }),
      onSuccess: (hero) => this.#take(hero),
      onError: showInList,
    },
  );

  readonly delete = this.outbox.task(
    'delete',
    ({ id }: Hero, { idempotencyKey }) => this.#http.delete(`${URL}/${id}`, once(idempotencyKey)),
    {
      optimistic: ({ id }) => this.heroes.remove(id),
      onSuccess: () => this.refresh(),
      onError: showInList,
    },
  );

  constructor() {
    super({ heroes: [] }, { name: 'heroes', persist: { storage: idbJournal() } });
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
      {
        into: this.heroes,
        rows: (reply) => reply.items,
        // The server lists the newest heroes first.
        include: ({ name }) =>
          params().page === 1 && name.toLowerCase().includes(params().q.toLowerCase()),
        persist: true,
      },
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

  /** Fetches the lists again. */
  refresh(): void {
    void this.#client.invalidateQueries({ queryKey: ['heroes'] });
  }

  #take(hero: Hero): void {
    this.heroes.upsert(hero);
    this.refresh();
  }
}

/** The page lists `outbox.rejected`, so a rejection need not go to `ErrorHandler` as well. */
function showInList(): void {
  return undefined;
}
