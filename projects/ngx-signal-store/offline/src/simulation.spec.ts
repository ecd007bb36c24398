import fc from 'fast-check';
import { provideStoreQuery } from 'ngx-signal-store/query';
import {
  checkEqual,
  simulate,
  SIMULATION_TIMEOUT,
  withTabs,
} from '../../spec-support/simulation/harness';
import { Locks } from '../../spec-support/simulation/locks';
import { Network, settle } from '../../spec-support/simulation/network';
import {
  Change,
  openOfflineTab,
  Post,
  PostServer,
} from '../../spec-support/simulation/offline-tab';

const CASES = fc.record({
  medium: fc.constantFrom('journal', 'journal', 'slow'),
  tabs: fc.integer({ min: 1, max: 3 }),
  actions: fc.array(
    fc.record({
      tab: fc.nat(2),
      kind: fc.constantFrom(
        ...(['like first', 'like first', 'like', 'create', 'remove', 'refetch'] as const),
        ...(['answer', 'answer', 'answer', 'refuse', 'lose', 'retry', 'crash', 'close'] as const),
      ),
      row: fc.nat(9),
      // A call takes some thirty steps, so a crash can come between any two.
      steps: fc.array(fc.nat(30), { maxLength: 40, size: 'max' }),
    }),
    { maxLength: 25, size: 'max' },
  ),
});

const MAX_REOPENINGS = 4;
const MICROTASKS = 120;

describe('tabs with an outbox, which crash and lose replies', () => {
  it(
    'send each call in order, and count it once at every moment',
    () =>
      simulate(CASES, ({ medium, tabs: count, actions }) => {
        const network = Object.assign(new Network(medium), { microtasks: MICROTASKS });
        const [server, locks] = [new PostServer(network), new Locks(network)];
        const run = async (apps: Parameters<typeof openOfflineTab>[1][], errors: unknown[]) => {
          const all: ReturnType<typeof openOfflineTab>[] = [];
          const open = async () => {
            const at = all.length;
            network.enter(at);
            all.push(openOfflineTab(at, apps[at], server, network.storageFor(at)));
            await settle(MICROTASKS);
            return all[at];
          };
          const tabs: typeof all = [];
          const made: Change[] = [];
          /** The calls that a crash may have cut short before they were saved. */
          const atRisk = new Set<number>();

          async function look() {
            for (const tab of tabs) {
              network.enter(tab.at);
              tab.tick();
              await settle(MICROTASKS);
              const most = made.filter(({ id }) => id === 1).length;
              const { likes } = tab;
              if (likes.some((shown, at) => shown > most || shown < likes[at - 1])) {
                throw new Error(`Tab ${tab.at} has shown ${likes} after ${most} likes`);
              }
            }
          }

          async function act({ tab: choice, kind, row }: (typeof actions)[number], serial: number) {
            const tab = tabs[choice % count];
            const others = tab.posts.ids().filter((id) => id !== 1);
            const call = (kind: Change['kind'], id: Post['id'] | undefined) =>
              id && tab.tasks[kind](made[made.push({ kind, id, serial, tab: tab.at }) - 1]);
            network.enter(tab.at);
            if (kind === 'like first') void call('like', 1);
            else if (kind === 'create') void call(kind, `draft ${serial}`);
            else if (kind === 'like' || kind === 'remove') {
              void call(kind, others[row % others.length]);
            } else if (kind === 'refetch') tab.list.reload();
            else if (kind === 'retry') tab.box.retry();
            else if (kind === 'answer') server.step(row);
            else if (kind === 'refuse' || kind === 'lose') server.step(row, kind);
            else if (all.length < count + MAX_REOPENINGS) {
              // A text storage has no notes, and only a tab that stays repairs a save that has crossed another.
              if (medium !== 'journal') await network.drain();
              network.enter(tab.at);
              if (kind === 'close') network.pages.dispatch(tab.at, { type: 'pagehide' });
              else if (medium === 'journal') atRisk.add(tab.at);
              await settle(MICROTASKS);
              network.close(tab.at, row % 2 === 0);
              locks.close(tab.at);
              tabs[choice % count] = await open();
            }
            await settle(MICROTASKS);
          }

          const uninstall = locks.install();
          try {
            while (tabs.length < count) tabs.push(await open());
            for (const [serial, action] of actions.entries()) {
              await act(action, serial);
              for (const lane of action.steps) await network.step(lane);
              await look();
            }
            for (
              let rounds = 0;
              !server.idle || !network.idle || tabs.some(({ box }) => box.waiting().length);
              rounds++
            ) {
              if (rounds > 200) throw new Error('The calls do not end');
              await network.drain();
              network.enter(tabs[0].at);
              if (server.idle) tabs[0].box.retry();
              await settle(MICROTASKS);
              server.step(0);
              await look();
            }

            const serials = (changes: readonly unknown[]) =>
              changes.map((it) => (it as Change).serial);
            const [applied, rejected] = [
              serials(server.applied),
              serials(tabs[0].box.rejected().map(({ arg }) => arg)),
            ];
            const lost = made.filter(
              ({ serial, tab }) =>
                !atRisk.has(tab) && !applied.includes(serial) && !rejected.includes(serial),
            );
            if (lost.length) throw new Error(`Lost: ${JSON.stringify(lost)}`);
            if (server.strays.length) throw new Error(`Sent ${JSON.stringify(server.strays)}`);
            for (const { at } of all) {
              const own = serials(server.applied.filter(({ tab }) => tab === at));
              if (own.some((serial, next) => serial <= own[next - 1])) {
                throw new Error(`Applied ${own}`);
              }
            }
            const byId = (posts: Post[]) => [...posts].sort((a, b) => Number(a.id) - Number(b.id));
            checkEqual([
              [...server.posts.values()],
              ...tabs.map(({ posts }) => byId(posts.snapshot())),
            ]);
            if (errors.length) throw errors[0];
          } finally {
            for (const tab of all) tab.destroy();
            await settle(MICROTASKS);
            uninstall();
          }
        };
        return withTabs(network, count + MAX_REOPENINGS, run, () => [provideStoreQuery()]);
      }),
    SIMULATION_TIMEOUT,
  );
});
