import fc from 'fast-check';
import { EntityStore } from 'ngx-signal-store';
import { settle } from '../../spec-support/network';
import { KEY } from '../../spec-support/persisted';
import {
  ACTION,
  checkEqual,
  Oracle,
  Row,
  ROWS,
  simulate,
  SIMULATION_TIMEOUT,
  withTabs,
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
        simulate(cases, ({ count, optimistic, actions }) =>
          withTabs(kind, count, async (network, injectors, errors) => {
            const oracle = new Oracle();
            const users = injectors.map((injector, tab) => {
              network.current = tab;
              const persist = { storage: network.storageFor(tab), optimistic };
              const list = new EntityStore<Row>(ROWS, { name: 'demo', persist, injector });
              return new User(tab, list, oracle, injector);
            });
            await network.drain();
            for (const [at, action] of actions.entries()) {
              users[(network.current = action.tab % count)].act(action, 100 + at);
              await settle();
              for (const lane of action.then) await network.step(lane);
            }
            // Open calls must not keep the tabs busy either.
            await network.drain();
            for (const user of users) {
              network.current = user.tab;
              user.finish();
              await settle();
            }
            await network.drain();

            const stored = JSON.parse(network.items.get(KEY) ?? '{}').state ?? ROWS;
            checkEqual([stored, ...users.map(({ list }) => list.snapshot())]);
            if (errors.length) throw errors[0];
            oracle.check(stored);
          }),
        ),
      SIMULATION_TIMEOUT,
    );
  }
});
