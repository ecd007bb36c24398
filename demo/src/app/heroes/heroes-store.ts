import { computed, Injectable } from '@angular/core';
import { SignalStore } from 'ngx-signal-store';
import { RestKind, RestStore } from 'ngx-signal-store/http';
import { Hero } from './backend';

interface HeroesState {
  q: string;
  heroes: Hero[];
  problem: string;
}

/** The heroes that match a search, with edits that show before the server has answered. */
@Injectable()
export class HeroesStore extends SignalStore<HeroesState> {
  readonly q = this.slice('q');
  readonly problem = this.slice('problem');

  readonly search = computed(() => ({ query: { q: this.q() } }));

  readonly heroes = new RestStore(this.slice('heroes'), {
    url: '/api/heroes',
    debounce: 200,
    optimistic: true,
    onError: (_, kind) => this.complain(kind),
  });

  readonly saving = computed(() =>
    [this.heroes.create, this.heroes.patch, this.heroes.delete].some((write) => write.pending()),
  );

  constructor() {
    super({ q: '', heroes: [], problem: '' }, { name: 'heroes' });
    this.heroes.find.connect(this.search);
  }

  private complain(kind: RestKind): void {
    const undone = kind === 'patch' || kind === 'delete';
    this.problem.set(
      undone
        ? 'The server refused, so the change was taken back.'
        : 'The server failed. Try again.',
    );
  }
}
