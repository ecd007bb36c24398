import { isDevMode, isSignal } from '@angular/core';
import { Draft, enableMapSet, Immer, isDraft, isDraftable } from 'immer';
import { batch, SignalStoreError, Slice, Target, ValueStore } from 'ngx-signal-store';

// Immer freezes its results by default, and Signal Forms must be able to tag them.
const immer = /* @__PURE__ */ new Immer({ autoFreeze: false });

/**
 * Writes to a store or a slice by changing a draft. Returns whether state changed. The recipe is
 * an updater, so it must be pure.
 *
 * @example
 * mutate(store, (draft) => {
 *   draft.lines[0].quantity++;
 * });
 */
export function mutate<T>(
  target: Target<T>,
  recipe: (draft: Draft<T>) => void,
  action?: string,
): boolean {
  enableMapSet();
  const update = (state: T): T => {
    if (!isDraftable(state)) {
      throw new SignalStoreError(
        'bad-argument',
        'mutate',
        'Only a plain object or an array has a draft. Use set for this value.',
      );
    }
    let returned: unknown;
    // Without freezing, Immer 10 stops looking for drafts in new objects once it has seen each draft
    // somewhere, and leaves revoked ones behind. A draft that is never changed keeps it looking.
    const next = immer.produce({ state, unchanged: {} }, (box) => {
      void box.unchanged;
      const result: unknown = recipe(box.state as Draft<T>);
      returned = result instanceof Promise || (isDraftable(result) && !isDraft(result));
    }).state;
    if (returned && next === state && isDevMode()) {
      console.warn(
        '[mutate] The recipe returned a value and left the draft unchanged, so nothing was written. Change the draft synchronously, or use update() or setState().',
      );
    }
    return next;
  };
  if (isSignal(target)) return batch(() => (target as Slice<T>).update(update), action);
  // The store's own `replaceState` may be a subclass's.
  return ValueStore.prototype.replaceState.call(target, update, action);
}
