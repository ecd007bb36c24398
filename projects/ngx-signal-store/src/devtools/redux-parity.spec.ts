import { ActionCreators, instrument } from '@redux-devtools/instrument';
import fc from 'fast-check';
import { SignalStore } from 'ngx-signal-store';
import { legacy_createStore } from 'redux';
import { Subject } from 'rxjs';
import { inApp, startApp } from '../../spec-support/app';
import { useFakeExtension } from '../../spec-support/extension';

type State = Record<string, { log: string }>;
interface Write {
  type: string;
  store?: string;
}

describe("the history, beside Redux's own engine", () => {
  const install = useFakeExtension();
  const kinds = [
    'jump',
    'jumpToState',
    'toggle',
    'range',
    'sweep',
    'reorder',
    'commit',
    'rollback',
    'reset',
    'lock',
    'pause',
    'import',
  ];
  const step = fc.record({
    kind: fc.oneof(fc.constant('write'), fc.constantFrom(...kinds)),
    a: fc.nat(20),
    b: fc.nat(20),
  });

  it('gives the same states for any sequence of writes and buttons', async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 2, max: 12 }),
        fc.array(step, { maxLength: 60, size: 'max' }),
        async (maxAge, steps) => {
          const reducer = (
            state: State = { a: { log: '' }, b: { log: '' } },
            { type, store }: Write,
          ) => (store ? { ...state, [store]: { log: state[store].log + type } } : state);
          const redux = legacy_createStore(
            reducer,
            instrument(undefined, { maxAge }) as never,
          ) as unknown as {
            dispatch(action: Write): void;
            getState(): State;
            liftedStore: { dispatch(action: unknown): void; getState(): typeof monitor.lifted };
          };
          startApp({ devtools: { maxAge } });
          const monitor = install();
          const writes = { a: new Subject<string>(), b: new Subject<string>() };
          const stores = (['a', 'b'] as const).map((name) =>
            inApp(() => new SignalStore({ log: '' }, { name })),
          );
          // While jumped back, Redux writes to the newest state, as we do for a connected source.
          stores.forEach((store, at) =>
            store.connect('log', Object.values(writes)[at], ({ log }, text) => log + text),
          );
          await monitor.connected();

          const write = (n: number, type: string) => {
            const store = n % 2 ? 'a' : 'b';
            redux.dispatch({ type, store });
            writes[store].next(type);
          };
          const press = (action: { type: string }) => {
            redux.liftedStore.dispatch(action);
            monitor.press(action.type, action);
          };
          for (const [count, { kind, a, b }] of steps.entries()) {
            const { stagedActionIds: ids, isLocked, nextActionId } = redux.liftedStore.getState();
            const [id, other] = [ids[a % ids.length], ids[b % ids.length]];
            if (kind === 'write') write(a, `${count},`);
            if (kind === 'jump') press(ActionCreators.jumpToAction(id));
            if (kind === 'jumpToState') press(ActionCreators.jumpToState(a % ids.length));
            if (kind === 'toggle' && id) press(ActionCreators.toggleAction(id));
            // Redux replays a range from its first id, which is only right while the ids are in order.
            if (
              kind === 'range' &&
              id &&
              ids.every((each, at) => at < 2 || each === ids[at - 1] + 1)
            ) {
              press(
                ActionCreators.setActionsActive(
                  id,
                  Math.min(id + 1 + (b % 3), ids.at(-1)! + 1),
                  b % 2 === 0,
                ),
              );
            }
            if (kind === 'sweep') press(ActionCreators.sweep());
            if (kind === 'reorder' && id && id !== other) {
              press(ActionCreators.reorderAction(id, b % 4 && other ? other : nextActionId));
            }
            if (kind === 'commit') press(ActionCreators.commit());
            if (kind === 'rollback') press(ActionCreators.rollback());
            if (kind === 'reset') press(ActionCreators.reset());
            if (kind === 'lock') press(ActionCreators.lockChanges(!isLocked));
            if (kind === 'pause') {
              // Redux drops its rows on Pause, and we on resume, so the two are compared after that.
              press(ActionCreators.jumpToState(ids.length - 1));
              press(ActionCreators.pauseRecording(true));
              write(a, 'paused,');
              press(ActionCreators.pauseRecording(false));
            }
            if (kind === 'import') {
              const file = monitor.open();
              monitor.press('IMPORT_STATE', { nextLiftedState: file });
              // An imported history has no updaters, so neither keeps its rows for a later replay.
              press(ActionCreators.commit());
            }

            const view = ({
              computedStates,
              stagedActionIds,
              skippedActionIds,
              currentStateIndex,
            }: typeof monitor.lifted) => ({
              states: computedStates.map(({ state }) => state),
              stagedActionIds,
              skipped: [...skippedActionIds].sort(),
              currentStateIndex,
            });
            const [ours, theirs] = [view(monitor.open()), view(redux.liftedStore.getState())];
            if (JSON.stringify(ours) !== JSON.stringify(theirs)) {
              throw new Error(JSON.stringify({ ours, theirs }));
            }
            // Once the row on screen is trimmed away, Redux moves the screen along with the base.
            const screen = JSON.stringify(stores.map((store) => store.snapshot()));
            if (
              kind !== 'lock' &&
              (kind !== 'write' || theirs.currentStateIndex) &&
              !(isLocked && kind === 'write')
            ) {
              if (['toggle', 'range', 'reorder'].includes(kind) && !theirs.currentStateIndex) {
                continue;
              }
              if (screen !== JSON.stringify(Object.values(redux.getState()))) {
                throw new Error(`On screen: ${screen}`);
              }
            }
          }
          expect(monitor.errors).toEqual([]);
        },
      ),
      { seed: 5, numRuns: 200 },
    );
  });
});
