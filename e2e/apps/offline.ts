import { HttpClient, provideHttpClient, withFetch } from '@angular/common/http';
import {
  ErrorHandler,
  inject,
  provideZoneChangeDetection,
  runInInjectionContext,
  signal,
} from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { EntityStore, persistenceOf, provideSignalStore, StoreRegistry } from 'ngx-signal-store';
import { idbJournal } from 'ngx-signal-store/idb';
import { outbox } from 'ngx-signal-store/offline';
import { provideStoreQuery, storeQuery } from 'ngx-signal-store/query';
import type { Issue } from '../support/issues-api';

const url = '/api/issues';
const errors: unknown[] = [];

// Not every driver can cut the network, so a page can be told what the browser should say.
if (localStorage['offline'] !== undefined) {
  Object.defineProperty(navigator, 'onLine', { get: () => !localStorage['offline'] });
}

/** An issue tracker that works offline. With `?users`, each user has a queue that outlasts a logout. */
function createTracker() {
  const http = inject(HttpClient);
  const user = signal('ann');
  const hasUsers = location.search === '?users';
  const keyFor = (what: string) => (hasUsers ? () => `signal-store:${what}:${user()}` : undefined);
  const rows = new EntityStore<Issue>([], {
    name: 'issues',
    persist: { storage: idbJournal(), key: keyFor('issues') },
  });
  const box = outbox({ name: 'issues', delay: 50, key: keyFor('outbox'), keepOnLogout: hasUsers });
  const options = (key: string) => ({ headers: { 'Idempotency-Key': key, 'X-User': user() } });
  const onSuccess = (issue: Issue) => rows.upsert(issue);
  const onError = () => undefined;
  const queryFn = () => http.get<Issue[]>(url, { cache: 'no-store' });
  return {
    rows,
    box,
    user,
    errors,
    registry: inject(StoreRegistry),
    list: storeQuery(() => ({ queryKey: ['issues'], queryFn, retry: false }), {
      into: rows,
      prune: () => true,
      include: () => true,
      persist: true,
    }),
    create: box.task(
      'create',
      (draft: Issue, { idempotencyKey }) => http.post<Issue>(url, draft, options(idempotencyKey)),
      {
        optimistic: (draft) => rows.add(draft),
        replaceId: (issue, draft) => [draft.id, issue.id],
        onSuccess,
        onError,
      },
    ),
    edit: box.task(
      'edit',
      (edit: Pick<Issue, 'id' | 'title'>, { idempotencyKey }) =>
        http.patch<Issue>(`${url}/${edit.id}`, edit, options(idempotencyKey)),
      { optimistic: (edit) => rows.update(edit.id, edit), onSuccess, onError },
    ),
    like: box.task(
      'like',
      (id: Issue['id'], { idempotencyKey }) =>
        http.post(`${url}/${id}/like`, {}, options(idempotencyKey)),
      {
        optimistic: (id) => rows.update(id, ({ likes }) => ({ likes: likes + 1 })),
        onError,
      },
    ),
    remove: box.task(
      'remove',
      (id: Issue['id'], { idempotencyKey }) => http.delete(`${url}/${id}`, options(idempotencyKey)),
      {
        optimistic: (id) => rows.remove(id),
        onError,
      },
    ),
  };
}

declare global {
  var tracker: ReturnType<typeof createTracker>;
  /** Resolves to an id of this page load, once the app is stable and its store has loaded. */
  var started: Promise<number>;
}

globalThis.started = createApplication({
  providers: [
    'Zone' in globalThis ? provideZoneChangeDetection() : [],
    provideSignalStore(),
    provideStoreQuery(),
    provideHttpClient(withFetch()),
    {
      provide: ErrorHandler,
      useValue: { handleError: (error: unknown) => errors.push(`${error}`) },
    },
  ],
}).then(async (app) => {
  globalThis.tracker = runInInjectionContext(app.injector, createTracker);
  await Promise.all([app.whenStable(), persistenceOf(tracker.rows).ready]);
  return Math.random();
});
