import fc from 'fast-check';
import { EntityStore } from 'ngx-signal-store';
import { Network, settle } from '../../spec-support/network';
import { KEY } from '../../spec-support/persisted';
import {
  ACTION,
  createTab,
  Oracle,
  Row,
  ROWS,
  simulate,
  SIMULATION_TIMEOUT,
  User,
} from '../../spec-support/simulation';

describe('tabs that edit one list at random', () => {
  const cases = fc.record({
    count: fc.integer({ min: 2, max: 4 }),
    optimistic: fc.boolean(),
    actions: fc.array(ACTION, { maxLength: 30, size: 'max' }),
  });

  for (const kind of ['cached', 'slow'] as const) {
    it(
      `agree with each other and with ${kind} storage, and lose no edit`,
      () =>
        simulate(cases, async ({ count, optimistic, actions }) => {
          const errors: unknown[] = [];
          const apps = await Promise.all(Array.from({ length: count }, () => createTab(errors)));
          const network = new Network(kind);
          const oracle = new Oracle();
          const uninstall = network.install();
          try {
            const users = apps.map(({ injector }, tab) => {
              network.current = tab;
              const persist = { storage: network.storageFor(tab), optimistic };
              const list = new EntityStore<Row>(ROWS, { name: 'demo', persist, injector });
              return new User(tab, list, oracle, injector);
            });
            const drain = async () => {
              for (let steps = 0; !network.idle; steps++) {
                if (steps > 5000) throw new Error('The tabs do not come to rest');
                await network.step(steps * 7);
              }
            };
            await drain();
            for (const [at, action] of actions.entries()) {
              users[(network.current = action.tab % count)].act(action, 100 + at);
              await settle();
              for (const lane of action.then) await network.step(lane);
            }
            // Open calls must not keep the tabs busy either.
            await drain();
            for (const user of users) {
              network.current = user.tab;
              user.finish();
              await settle();
            }
            await drain();

            const stored = JSON.parse(network.items.get(KEY) ?? '{}').state ?? ROWS;
            const texts = [stored, ...users.map(({ list }) => list.snapshot())].map((rows: Row[]) =>
              JSON.stringify(rows.map((row) => Object.entries(row).sort())),
            );
            if (new Set(texts).size > 1) throw new Error(`They disagree:\n${texts.join('\n')}`);
            if (errors.length) throw errors[0];
            oracle.check(stored);
          } finally {
            apps.forEach((app) => app.destroy());
            await settle();
            uninstall();
          }
        }),
      SIMULATION_TIMEOUT,
    );
  }
});
