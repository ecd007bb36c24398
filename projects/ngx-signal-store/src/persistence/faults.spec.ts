import { signal } from '@angular/core';
import fc from 'fast-check';
import {
  EntityStore,
  persistenceOf,
  SignalStoreError,
  StoreRegistry,
  task,
  undoHistory,
} from 'ngx-signal-store';
import { Subject } from 'rxjs';
import { settle } from '../../spec-support/network';
import { checkEqual, simulate, SIMULATION_TIMEOUT, withTabs } from '../../spec-support/simulation';

interface Row {
  id: number;
  user: string;
}

const USERS = ['a', 'b'];
const cases = fc.record({
  count: fc.integer({ min: 2, max: 3 }),
  actions: fc.array(
    fc.record({
      tab: fc.nat(2),
      kind: fc.constantFrom(
        ...(['add', 'add', 'add', 'flush', 'flush', 'request', 'reply', 'redo'] as const),
        ...(['throw', 'reject', 'hang', 'heal', 'heal', 'switch', 'close', 'logout'] as const),
      ),
      then: fc.array(fc.nat(30), { maxLength: 12, size: 'max' }),
    }),
    { maxLength: 25, size: 'max' },
  ),
});

describe('tabs with failing storage, closing pages, key switches and logouts', () => {
  for (const kind of ['cached', 'slow'] as const) {
    it(
      `keep what was reported as saved, keep users apart, and save again: ${kind} storage`,
      () =>
        simulate(cases, ({ count, actions }) =>
          withTabs(kind, count, async (network, injectors, errors) => {
            const tabs = injectors.map((injector, tab) => {
              network.current = tab;
              const user = signal(USERS[0]);
              const persist = { storage: network.storageFor(tab), key: () => `key-${user()}` };
              const list = new EntityStore<Row>([], { persist, injector });
              const request = task(({ reply }: { reply: Subject<void>; row: Row }) => reply, {
                strategy: 'merge',
                onSuccess: (_, { row }) => list.add(row),
                injector,
              });
              const replies: Subject<void>[] = [];
              const registry = injector.get(StoreRegistry);
              return {
                user,
                list,
                request,
                replies,
                registry,
                history: undoHistory(list),
                unconfirmed: [] as Row[],
                closed: false,
              };
            });
            const stored = (user: string): Row[] =>
              JSON.parse(network.items.get(`key-${user}`) ?? '{}').state ?? [];
            const healAll = async () => {
              for (const [at, tab] of tabs.entries()) {
                network.setFault((network.current = at));
                if (!tab.closed) void persistenceOf(tab.list).flush();
                await settle();
              }
              await network.drain();
            };
            /** The rows that a `flush` has reported as saved, and those that a logout has dropped. */
            let saved: Row[] = [];
            const loggedOut = new Set<number>();
            let logouts = 0;
            /** Whether a tab has left its key since all were last at rest. */
            let leaving = false;

            for (const [at, { tab: choice, kind, then }] of actions.entries()) {
              // A save that two tabs overwrite for each other needs one of them to stay and repair it.
              const leaves = kind === 'switch' || kind === 'close';
              if ((leaves && leaving) || kind === 'logout') await healAll();
              leaving ||= leaves;
              const tab = tabs[(network.current = choice % count)];
              if (tab.closed) continue;
              const row = { id: at, user: tab.user() };
              if (kind === 'add') {
                tab.list.add(row);
                tab.unconfirmed.push(row);
              } else if (kind === 'flush') {
                const [rows, user, before] = [[...tab.unconfirmed], tab.user(), logouts];
                const persistence = persistenceOf(tab.list);
                void persistence.flush().then(() => {
                  if (
                    persistence.status() === 'ready' &&
                    tab.user() === user &&
                    logouts === before
                  ) {
                    saved.push(...rows);
                  }
                });
              } else if (kind === 'request') {
                tab.replies.push(new Subject());
                void tab.request({ reply: tab.replies.at(-1)!, row });
              } else if (kind === 'reply') {
                tab.replies[0]?.next();
                tab.replies.shift()?.complete();
              } else if (kind === 'redo') {
                if (tab.history.undo()) tab.history.redo();
              } else if (kind === 'switch') {
                tab.user.update((user) => USERS[1 - USERS.indexOf(user)]);
                tab.unconfirmed = [];
                void persistenceOf(tab.list).flush();
              } else if (kind === 'close') {
                tab.closed = true;
                network.close(network.current);
              } else if (kind === 'logout') {
                // A tab knows only the keys that it has used itself.
                if (tabs.some(({ closed }) => closed)) continue;
                for (let id = 0; id < at; id++) loggedOut.add(id);
                for (const each of tabs) each.unconfirmed = [];
                saved = [];
                logouts++;
                void tab.registry.restartAll();
                await settle();
                for (const lane of then) await network.step(lane);
                await network.drain();
              } else network.setFault(network.current, kind === 'heal' ? undefined : kind);
              await settle();
              for (const lane of then) await network.step(lane);

              const places = [
                ...USERS.map((user) => [user, stored(user)] as const),
                ...tabs
                  .filter(({ closed }) => !closed)
                  .map(({ user, list }) => [user(), list.snapshot()] as const),
              ];
              for (const [user, rows] of places) {
                const stray = rows.find((each) => each.user !== user || loggedOut.has(each.id));
                if (stray) {
                  throw new Error(`After action ${at}, user ${user} has ${JSON.stringify(stray)}`);
                }
              }
            }

            await healAll();
            const live = tabs.filter(({ closed }) => !closed);
            for (const { id, user } of [
              ...saved,
              ...live.flatMap(({ unconfirmed }) => unconfirmed),
            ]) {
              if (!stored(user).some((row) => row.id === id)) {
                throw new Error(`Row ${id} of ${user} is lost`);
              }
            }
            for (const { user, list } of live) {
              checkEqual([stored(user()), list.snapshot()]);
              if (persistenceOf(list).status() !== 'ready') {
                throw new Error('Saving has not resumed');
              }
            }
            const unexpected = errors.find(
              (error) => (error as SignalStoreError).code !== 'storage-failed',
            );
            if (unexpected) throw unexpected;
          }),
        ),
      SIMULATION_TIMEOUT,
    );
  }
});
