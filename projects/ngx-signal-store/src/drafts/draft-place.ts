import { untracked } from '@angular/core';
import type { Root } from '../core/root';
import type { Watch } from '../core/watch';
import { Place } from '../places/place';
import type { Origin } from './origin';

/**
 * The whole value of a draft. When its target follows a signal to another row, the draft restarts
 * only in the next effect. Until then it reads as the target does, so nobody sees the last row's edits.
 */
export class DraftPlace extends Place {
  readonly #origin: Origin;

  constructor(root: Root, origin: Origin) {
    super(root, root);
    this.#origin = origin;
  }

  override watch(): Watch {
    return this.#origin.hasMoved() ? this.#origin.target.watch() : this.root.tree;
  }

  override get(state: unknown): unknown {
    const isCurrent = Object.is(state, this.root.tree.value);
    return isCurrent && untracked(() => this.#origin.hasMoved())
      ? this.#origin.target.peek()
      : state;
  }

  /** Both `restartState` and `resetState` go back to where the draft last started. */
  override baseline(): unknown {
    return this.root.first;
  }
}
