import { HttpBackend, HttpErrorResponse, provideHttpClient } from '@angular/common/http';
import fc from 'fast-check';
import { provideStoreQuery } from 'ngx-signal-store/query';
import { sleep } from '../../spec-support/app';
import { Client, KINDS } from '../../spec-support/simulation/client';
import {
  checkEqual,
  simulate,
  SIMULATION_TIMEOUT,
  withTabs,
} from '../../spec-support/simulation/harness';
import { Network, settle } from '../../spec-support/simulation/network';
import { Item, Server } from '../../spec-support/simulation/server';

const choices = fc.array(fc.nat(30), { maxLength: 6, size: 'max' });
const CASES = fc.record({
  medium: fc.constantFrom('none', 'cached', 'slow', 'journal'),
  tabs: fc.integer({ min: 1, max: 3 }),
  savesCalls: fc.boolean(),
  optimistic: fc.boolean(),
  actions: fc.array(
    fc.record({
      tab: fc.nat(2),
      kind: fc.constantFrom(...KINDS, 'remote edit', 'refuse', 'saves arrive'),
      row: fc.nat(9),
      replies: choices,
      saves: choices,
    }),
    { maxLength: 30, size: 'max' },
  ),
});

describe('tabs whose replies are slow, reordered, retried or refused', () => {
  it(
    'never show a confirmed write undone, and equal the server after one refetch',
    () =>
      simulate(
        CASES,
        ({ medium, tabs, savesCalls, optimistic, actions }) => {
          const network = new Network(medium === 'none' ? 'slow' : medium);
          const server = new Server();
          let isRetrying = false;
          const retry = (failures: number, error: unknown) =>
            failures < 2 && (error as HttpErrorResponse).status === 500 && (isRetrying = true);
          const queries = { staleTime: Infinity, gcTime: Infinity, retry, retryDelay: 0 };
          const providersOf = (tab: number) => [
            provideHttpClient(),
            { provide: HttpBackend, useValue: server.backendFor(tab) },
            provideStoreQuery({ defaultOptions: { queries } }),
          ];
          return withTabs(
            network,
            tabs,
            async (apps, errors) => {
              const clients = apps.map((app, at) => {
                network.enter(at);
                const persist =
                  medium === 'none'
                    ? undefined
                    : { storage: network.storageFor(at), optimistic: savesCalls };
                return new Client(at, app, persist, optimistic);
              });
              async function look() {
                await settle();
                if (isRetrying) await sleep();
                isRetrying = false;
                for (const client of clients) {
                  network.enter(client.at);
                  client.tick();
                  await settle();
                  client.check();
                }
              }
              const reply = (choice: number, fails = false) => (
                server.step(choice, (tab) => network.enter(tab), fails),
                look()
              );
              async function letSavesArrive() {
                for (let steps = 0; !network.idle; steps++) {
                  if (steps > 5000) throw new Error('The tabs do not come to rest');
                  await network.step(steps * 7);
                  for (const client of clients) client.check();
                }
                const all = medium === 'none' ? [] : clients.flatMap(({ known }) => [...known]);
                for (const { known } of clients) for (const write of all) known.add(write);
                await look();
              }
              async function rest() {
                for (let steps = 0; !server.idle || !network.idle; steps++) {
                  if (steps > 200) throw new Error('The requests do not end');
                  await (server.idle ? letSavesArrive() : reply(0));
                }
              }

              try {
                await look();
                for (const [at, { tab, kind, row, replies, saves }] of actions.entries()) {
                  const item = server.items.get(1 + (row % 4));
                  // Only a store that stays can repair a save of its own that another has crossed.
                  if (kind === 'recreate' && medium !== 'journal') await letSavesArrive();
                  network.enter(tab % tabs);
                  if (kind === 'remote edit') Object.assign(item ?? {}, { remote: 100 + at });
                  else if (kind === 'refuse') await reply(row, true);
                  else if (kind === 'saves arrive') await letSavesArrive();
                  else clients[tab % tabs].act(kind, row, 100 + at);
                  await look();
                  for (const choice of replies) await reply(choice);
                  for (const lane of saves) await network.step(lane).then(look);
                }
                await rest();
                for (const client of medium === 'none' ? clients : clients.slice(0, 1)) {
                  network.enter(client.at);
                  client.act('refetch', 0, 0);
                  await look();
                }
                await rest();
                const byId = (rows: Item[]) => [...rows].sort((a, b) => a.id - b.id);
                checkEqual([[...server.items.values()], ...clients.map(({ rows }) => byId(rows))]);
                if (errors.length) throw errors[0];
              } finally {
                for (const client of clients) client.destroy();
              }
            },
            providersOf,
          );
        },
        200,
      ),
    SIMULATION_TIMEOUT,
  );
});
