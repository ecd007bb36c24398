import { computed, Injectable, Signal } from '@angular/core';
import { EntityStore, ProtectedStore, Slice } from 'ngx-signal-store';

// Shown in docs/sharing-logic.md

export function paging<T>(page: Slice<number>, all: Signal<readonly T[]>, size: number) {
  const last = computed(() => Math.max(1, Math.ceil(all().length / size)));
  const current = computed(() => Math.min(page(), last()));
  return {
    current,
    rows: computed(() => all().slice((current() - 1) * size, current() * size)),
    go: (to: number) => page.set(Math.max(1, Math.min(to, last()))),
  };
}

export function selection<Id>(ids: Slice<Id[]>) {
  return {
    has: (id: Id) => ids().includes(id),
    count: computed(() => ids().length),
    toggle: (id: Id) =>
      ids.update((all) => (all.includes(id) ? all.filter((other) => other !== id) : [...all, id])),
  };
}

type Status = 'idle' | 'pending' | 'done' | 'failed';

export function requestStatus(status: Slice<Status>) {
  return {
    status: status.asReadonly(),
    async track(request: Promise<unknown>) {
      status.set('pending');
      status.set(
        await request.then(
          () => 'done' as const,
          () => 'failed' as const,
        ),
      );
    },
  };
}

interface Book {
  id: number;
}

@Injectable({ providedIn: 'root' })
export class BookStore extends ProtectedStore<{
  books: Book[];
  page: number;
  chosen: number[];
  status: Status;
}> {
  readonly #books = new EntityStore(this.slice('books'));
  readonly pages = paging(this.slice('page'), this.#books.state, 20);
  readonly chosen = selection(this.slice('chosen'));
  readonly request = requestStatus(this.slice('status'));

  constructor() {
    super({ books: [], page: 1, chosen: [], status: 'idle' }, { name: 'books' });
  }

  load(reply: Promise<Book[]>) {
    return this.request.track(reply.then((books) => this.#books.setAll(books)));
  }
}

@Injectable({ providedIn: 'root' })
export class MailStore extends ProtectedStore<{
  inbox: string[];
  view: { page: number; starred: string[] };
  sending: Status;
}> {
  readonly pages = paging(this.slice('view', 'page'), this.select('inbox'), 2);
  readonly starred = selection(this.slice('view', 'starred'));
  readonly sending = requestStatus(this.slice('sending'));

  constructor() {
    super({ inbox: [], view: { page: 1, starred: [] }, sending: 'idle' }, { name: 'mail' });
  }
}
