import { untracked } from '@angular/core';
import { deliverAfter } from '../core/delivery';
import type { Root } from '../core/root';
import { MUTES } from '../core/source';
import { dispatch } from '../core/write';

/**
 * Puts states on screen as time travel. A store or a task that is connected to one of these stores
 * passes over the change, which would otherwise add a row or repeat a request.
 */
export function travel(states: [Root, unknown][]): void {
  const moves = states.filter(([root, state]) => !Object.is(root.committed, state));
  const mutes = moves.length ? [...moves[0][0].injector.get(MUTES)] : [];
  mutes.forEach((mute) => mute(true));
  deliverAfter(() => {
    for (const [root, state] of moves)
      dispatch(root, {
        update: () => state,
        verb: 'time travel',
        origin: 'devtools',
        forced: true,
      });
  });
  untracked(() => mutes.forEach((mute) => mute(false)));
}
