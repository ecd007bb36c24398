import { HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { EntityStore, SignalStore } from 'ngx-signal-store';

// Shown in docs/offline.md

import { idbJournal } from 'ngx-signal-store/idb';
import { outbox } from 'ngx-signal-store/offline';
import { storeQuery } from 'ngx-signal-store/query';

interface Issue {
  id: number | string; // A text until the server has given it a number.
  title: string;
}

const once = (key: string) => ({ headers: { 'Idempotency-Key': key } });

@Injectable({ providedIn: 'root' })
export class IssueStore extends SignalStore<{ issues: Issue[] }> {
  private readonly http = inject(HttpClient);

  readonly issues = new EntityStore(this.slice('issues'));
  readonly outbox = outbox({ name: 'issues' });

  readonly list = storeQuery(
    () => ({ queryKey: ['issues'], queryFn: () => this.http.get<Issue[]>('/api/issues') }),
    { into: this.issues, persist: true, include: () => true, prune: () => true },
  );

  readonly create = this.outbox.task(
    'create',
    ({ title }: Issue, { idempotencyKey }) =>
      this.http.post<Issue>('/api/issues', { title }, once(idempotencyKey)),
    {
      optimistic: (draft) => this.issues.add(draft),
      replaceId: (issue, draft) => [draft.id, issue.id],
      onSuccess: (issue) => this.issues.upsert(issue),
    },
  );

  readonly rename = this.outbox.task(
    'rename',
    ({ id, title }: Issue, { idempotencyKey }) =>
      this.http.patch<Issue>(`/api/issues/${id}`, { title }, once(idempotencyKey)),
    {
      optimistic: ({ id, title }) => this.issues.update(id, { title }),
      onSuccess: (issue) => this.issues.upsert(issue),
    },
  );

  constructor() {
    super({ issues: [] }, { name: 'issues', persist: { storage: idbJournal() } });
  }
}
