import { HttpClient, provideHttpClient, withFetch } from '@angular/common/http';
import { inject, runInInjectionContext } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { persistenceOf, provideSignalStore, task } from 'ngx-signal-store';
import { RestStore } from 'ngx-signal-store/http';
import { idbJournal } from 'ngx-signal-store/idb';
import { provideStoreQuery, storeQuery } from 'ngx-signal-store/query';
import type { Issue } from '../support/issues-api';

const url = '/api/issues';

/** One saved list, which a `RestStore`, a query and an optimistic task all write to. */
function createIssues() {
  const http = inject(HttpClient);
  const storage = location.search === '?journal' ? idbJournal() : 'local';
  const store = new RestStore<Issue>([], { url, name: 'issues', persist: { storage } });
  const shown: string[] = [];
  store.state$.subscribe((rows) =>
    shown.push(rows.map(({ id, title }) => `${id}:${title}`).join()),
  );
  // Chromium's cache would make two tabs that ask for one URL take turns.
  const queryFn = () => http.get<Issue[]>(url, { cache: 'no-store' });
  return {
    store,
    /** Every state so far, as `1:old,2:new`. */
    shown,
    flush: () => persistenceOf(store).flush(),
    list: storeQuery(() => ({ queryKey: ['issues'], queryFn, staleTime: Infinity }), {
      into: store,
      prune: () => true,
    }),
    rename: task((title: string) => http.patch(`${url}/1`, { title }), {
      optimistic: (title) => store.update(1, { title }),
      onError: () => undefined,
    }),
  };
}

declare global {
  var issues: ReturnType<typeof createIssues>;
}

const providers = [provideSignalStore(), provideStoreQuery(), provideHttpClient(withFetch())];
void createApplication({ providers }).then(async (app) => {
  globalThis.issues = runInInjectionContext(app.injector, createIssues);
  await app.whenStable();
  await issues.flush();
  document.title = 'ready';
});
