import { HttpErrorResponse, HttpHeaders } from '@angular/common/http';
import {
  ApplicationRef,
  createEnvironmentInjector,
  DestroyRef,
  EnvironmentInjector,
  makeEnvironmentProviders,
  runInInjectionContext,
} from '@angular/core';
import {
  EntityStore,
  persistenceOf,
  PersistOptions,
  provideSignalStore,
  SignalStore,
  SignalStoreConfig,
} from 'ngx-signal-store';
import { idbJournal } from 'ngx-signal-store/idb';
import { outbox, OutboxOptions } from 'ngx-signal-store/offline';
import { provideStoreQuery } from 'ngx-signal-store/query';
import { sleep, until } from './app';
import { useDatabase } from './idb';
import { useEmptyStorage } from './storage';
import { useTabs } from './tabs';

export interface Issue {
  id: number | string;
  title: string;
  likes: number;
  parentId?: number | string;
}

export type State = { issues: Issue[]; total: number };

export const issue = (id: number | string, title = 'old', likes = 0): Issue => ({
  id,
  title,
  likes,
});

/** A request that waits for the spec. */
export interface Request {
  tab: number;
  task: string;
  arg: unknown;
  key: string;
  signal: AbortSignal;
  resolve(reply?: unknown): void;
  reject(error: unknown): void;
}

/** Lets the browser say that it is offline, in each spec of the enclosing suite. */
export function useNetwork() {
  let online = true;
  beforeEach(() => {
    online = true;
    spyOnProperty(navigator, 'onLine').and.callFake(() => online);
  });
  return (value: boolean) => {
    online = value;
    window.dispatchEvent(new Event(value ? 'online' : 'offline'));
  };
}

/** Opens tabs with a store and an outbox, whose requests the spec answers by hand. */
export function useOutboxes() {
  const database = useDatabase();
  const { tab, errors } = useTabs();
  const setOnline = useNetwork();
  const requests: Request[] = [];
  let tabs = 0;
  useEmptyStorage();
  beforeEach(() => (tabs = requests.length = 0));
  const journal = () => idbJournal({ database: database() });

  /** By default, the store and the queue are in one journal. */
  async function open(
    options: {
      persist?: PersistOptions<State> | false;
      outbox?: Partial<OutboxOptions>;
      config?: SignalStoreConfig;
      /** Whether to wait for the store to load. */
      waits?: boolean;
    } = {},
  ) {
    const at = tabs++;
    const queries = { staleTime: Infinity, retry: false };
    const app = await tab(
      makeEnvironmentProviders([
        provideSignalStore(options.config),
        provideStoreQuery({ defaultOptions: { queries } }),
      ]),
    );
    const injector = createEnvironmentInjector([], app.injector.get(EnvironmentInjector));
    app.injector.get(DestroyRef).onDestroy(() => injector.destroyed || injector.destroy());
    const run =
      <R>(task: string) =>
      (
        arg: unknown,
        { idempotencyKey: key, signal }: { idempotencyKey: string; signal: AbortSignal },
      ) =>
        new Promise<R>((resolve, reject) =>
          requests.push({
            tab: at,
            task,
            arg,
            key,
            signal,
            resolve: resolve as () => void,
            reject,
          }),
        );
    const { persist = { storage: journal() } } = options;
    const store = new SignalStore<State>(
      { issues: [issue(1), issue(2)], total: 0 },
      { name: 'issues', persist, injector },
    );
    const issues = new EntityStore(store.slice('issues'), { injector });
    const box = outbox({
      name: 'issues',
      storage: journal(),
      delay: 5,
      injector,
      ...options.outbox,
    });
    const refused: unknown[] = [];
    const onError = (error: unknown) => refused.push(error);
    const tasks = {
      like: box.task('like', run<void>('like'), {
        optimistic: (id: Issue['id']) => issues.update(id, ({ likes }) => ({ likes: likes + 1 })),
        onError,
      }),
      edit: box.task('edit', run<Issue | undefined>('edit'), {
        optimistic: (edit: Partial<Issue> & Pick<Issue, 'id'>) => issues.update(edit.id, edit),
        onSuccess: (reply) => reply && issues.upsert(reply),
        onError,
      }),
      create: box.task('create', run<Issue>('create'), {
        optimistic: (draft: Issue) => issues.add(draft),
        onSuccess: (reply) => issues.upsert(reply),
        replaceId: (reply, draft) => [draft.id, reply.id],
        onError,
      }),
      remove: box.task('remove', run<void>('remove'), {
        optimistic: (id: Issue['id']) => issues.remove(id),
        onError,
      }),
    };
    const text = (rows = issues.snapshot()) =>
      rows.map(({ id, title, likes }) => `${id}:${title}:${likes}`).join();
    /** Each text that listeners have seen, without repeats in a row. */
    const seen: string[] = [];
    issues.state$.subscribe((rows) => seen.at(-1) === text(rows) || seen.push(text(rows)));
    const flush = async () => void (persist && (await persistenceOf(store).flush()));
    if (options.waits !== false) await flush();
    await sleep(5);
    return {
      ...app,
      ...tasks,
      store,
      issues,
      box,
      run,
      refused,
      text,
      seen,
      flush,
      injector,
      inject: <T>(fn: () => T) => runInInjectionContext(injector, fn),
      tick: () => app.injector.get(ApplicationRef).tick(),
      /** Waits until it lists a number of waiting calls. */
      waitsFor: (count: number) => until(() => box.waiting().length === count),
    };
  }

  /** The next request, once it has been made. */
  async function next() {
    await until(() => requests.length);
    return requests.shift()!;
  }

  return { open, next, requests, errors, setOnline, journal, database };
}

/** An HTTP error to reject a request with. */
export const failure = (status: number, headers = {}) =>
  new HttpErrorResponse({ status, error: { cause: 'no' }, headers: new HttpHeaders(headers) });
