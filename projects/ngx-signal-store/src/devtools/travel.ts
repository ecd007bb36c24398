import { deliverAfter } from '../core/delivery';
import { dispatch } from '../core/dispatch';
import type { Root } from '../core/root';
import { muteSources } from '../sources/source';

/**
 * Puts states on screen as time travel. A store or a task that is connected to one of these stores
 * passes over the change, which would otherwise add a row or repeat a request.
 */
export function travel(states: [Root, unknown][]): void {
  const moves = states.filter(([root, state]) => !Object.is(root.displayed, state));
  if (!moves.length) return;
  muteSources(moves[0][0].injector, () =>
    deliverAfter(() => {
      for (const [root, state] of moves) {
        dispatch(root, {
          update: () => state,
          verb: 'time travel',
          cause: 'travel',
        });
      }
    }),
  );
}
