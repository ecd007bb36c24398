import { InjectionToken } from '@angular/core';
import { select } from '../../diff/selection';
import { isRecord, kindOf } from '../../utils/objects';
import type { Slot } from './slot';

/** The stores of one app that are being saved. */
export const LIVE_STORES = /* @__PURE__ */ new InjectionToken<Set<Slot>>('saved stores', {
  factory: () => new Set(),
});

/** Warns if a store shares its key with a store of another shape. Call it in dev mode only. */
export function checkShape(store: Slot, all: Set<Slot>): void {
  const shapeOf = ({ root, selection }: Slot): string => {
    const defaults = select(root.initial, selection);
    return isRecord(defaults) ? Object.keys(defaults).sort().join() : kindOf(defaults);
  };
  const others = [...all].filter((other) => other.key === store.key && other.web === store.web);
  if (others.length && others.every((other) => shapeOf(other) !== shapeOf(store))) {
    console.warn(
      `[${store.root.name}] Two stores with different shapes are saved under "${store.key}", and will mix their data. Give each its own name.`,
    );
  }
}
