import { HttpClient } from '@angular/common/http';
import { inject, Injectable, signal, Signal } from '@angular/core';
import { draftOf, EntityStore, liveView, ProtectedStore, SignalStore } from 'ngx-signal-store';
import { idbJournal } from 'ngx-signal-store/idb';
import { outbox } from 'ngx-signal-store/offline';
import { storeQuery } from 'ngx-signal-store/query';

interface Issue {
  id: number | string;
  title: string;
}

const once = (key: string) => ({ headers: { 'Idempotency-Key': key } });

// Shown in docs/offline.md

interface Note {
  id: number | string;
  issueId: Issue['id'];
  text: string;
}

@Injectable({ providedIn: 'root' })
export class Auth {
  readonly userId = signal<string | null>(null);
}

function keyFor(name: string) {
  const { userId } = inject(Auth);
  return () => userId() && `signal-store:${name}:${userId()}`;
}

@Injectable({ providedIn: 'root' })
export class Tracker extends ProtectedStore<{ issues: Issue[]; notes: Note[] }> {
  readonly #http = inject(HttpClient);
  readonly #userId = inject(Auth).userId;
  readonly #issues = new EntityStore(this.slice('issues'));
  readonly #notes = new EntityStore(this.slice('notes'));

  readonly issues = this.#issues.state;
  readonly notes = liveView(this.#notes).groupBy((note) => note.issueId);
  readonly outbox = outbox({ name: 'tracker', key: keyFor('outbox:tracker'), keepOnLogout: true });

  readonly create = this.outbox.task(
    'create',
    ({ title }: Issue, { idempotencyKey }) =>
      this.#http.post<Issue>('/api/issues', { title }, once(idempotencyKey)),
    {
      optimistic: (draft) => this.#issues.add(draft),
      replaceId: (issue, draft) => [draft.id, issue.id],
    },
  );

  // If `issueId` is a draft id, it is the real one by the time that this is sent.
  readonly addNote = this.outbox.task(
    'addNote',
    ({ issueId, text }: Note, { idempotencyKey }) =>
      this.#http.post<Note>('/api/notes', { issueId, text }, once(idempotencyKey)),
    {
      optimistic: (draft) => this.#notes.add(draft),
      replaceId: (note, draft) => [draft.id, note.id],
    },
  );

  // A dialog calls this with `{ id, ...draft.changes() }`, and then discards its draft.
  readonly edit = this.outbox.task(
    'edit',
    ({ id, ...changes }: Pick<Issue, 'id'> & Partial<Issue>, { idempotencyKey }) =>
      this.#http.patch(`/api/issues/${id}`, changes, once(idempotencyKey)),
    { optimistic: (edit) => this.#issues.update(edit.id, edit) },
  );

  readonly remove = this.outbox.task(
    'remove',
    (id: Issue['id'], { idempotencyKey }) =>
      this.#http.delete(`/api/issues/${id}`, once(idempotencyKey)),
    {
      optimistic: (id) => {
        this.#issues.remove(id);
        this.#notes.remove((note) => note.issueId === id);
      },
    },
  );

  constructor() {
    const persist = { storage: idbJournal(), key: keyFor('tracker') };
    super({ issues: [], notes: [] }, { name: 'tracker', persist, keepOnLogout: true });
    this.#load('/api/issues', this.#issues);
    this.#load('/api/notes', this.#notes);
  }

  draft(id: Signal<Issue['id']>) {
    return draftOf(new SignalStore(this.#issues.item(id)));
  }

  #load<Row extends Issue | Note>(url: string, into: EntityStore<Row>) {
    const options = { queryKey: [url], queryFn: () => this.#http.get<Row[]>(url) };
    storeQuery(() => (this.#userId() ? options : undefined), { into, prune: () => true });
  }
}
