import { computed, Signal } from '@angular/core';
import type { Root } from '../core/root';
import { sameItems } from '../utils/arrays';

/**
 * A signal of a derived array, which notifies only when the items change. Every reader gets the same
 * array, so in dev mode it is frozen, unless it comes from a store that has turned the guard off.
 */
export function listSignal<T>(derive: () => T[], root?: Root): Signal<T[]> {
  const frozen = (typeof ngDevMode === 'undefined' || ngDevMode) && (!root || root.guard);
  return computed(frozen ? () => Object.freeze(derive()) as T[] : derive, { equal: sameItems });
}
