import { CASES } from '../spec-support/simulation/cases';
import { simulate, SIMULATION_TIMEOUT, withTabs } from '../spec-support/simulation/harness';
import { Network, settle } from '../spec-support/simulation/network';
import { World } from '../spec-support/simulation/world';

describe('tabs that use any mix of features at random', () => {
  it(
    'agree at rest, lose no edit that had no conflict, and keep users apart',
    () =>
      simulate(
        CASES,
        (run) => {
          const network = new Network(run.medium === 'yjs' ? 'slow' : run.medium, run.room);
          return withTabs(network, run.tabs + 1, async (apps, errors) => {
            const world = new World(run, network, apps);
            try {
              await settle();
              await network.drain();
              for (const [at, action] of run.actions.entries()) {
                await world.step(action, 100 + 2 * at);
              }
              await world.finish(errors);
            } finally {
              for (const tab of world.tabs) tab.destroy();
            }
          });
        },
        1000,
      ),
    SIMULATION_TIMEOUT,
  );
});
