import { signal } from '@angular/core';
import { draftOf, EntityStore, task } from 'ngx-signal-store';
import { Subject } from 'rxjs';
import { inApp } from './app';

/** A row with optional, nested and list fields. */
export interface Hero {
  id: number | string;
  name: string;
  power?: string;
  home?: { city?: string; street?: string } | null;
  gear?: { id: number | string; name: string }[];
}

/** A hero that is named after its id. */
export const hero = (id: number | string, more: Partial<Hero> = {}): Hero => ({
  id,
  name: `Hero ${id}`,
  ...more,
});

/** Rows for a hero's `gear`. */
export const gear = (...ids: (number | string)[]) => ids.map((id) => ({ id, name: 'old' }));

/** Two heroes, and a draft of the one that the signal `id` selects. */
export function open(first: Partial<Hero> = {}) {
  return inApp(() => {
    const heroes = new EntityStore<Hero>([hero(1, first), hero(2)], { name: 'heroes' });
    const id = signal<number | string>(1);
    const draft = draftOf(heroes.item(id));
    return { heroes, id, draft, name: draft.slice('name') };
  });
}

/** Begins a call with an optimistic write, which the spec ends by hand. */
export function call(optimistic: () => unknown) {
  const reply = new Subject<void>();
  void inApp(() => task(() => reply, { optimistic, onError: () => undefined }))();
  return { succeed: () => (reply.next(), reply.complete()), fail: () => reply.error('no') };
}
