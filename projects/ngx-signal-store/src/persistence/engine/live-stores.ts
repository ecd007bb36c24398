import { InjectionToken } from '@angular/core';
import type { Root } from '../../core/root';
import type { StorageChoice } from '../../storage/storage';
import { isRecord, kindOf } from '../../utils/objects';

/** A store's hold on one key. */
export interface LiveStore {
  readonly root: Root;
  readonly key: string;
  readonly storage: StorageChoice;
  readonly keepOnLogout?: boolean;
  /** The defaults of its saved parts. */
  readonly defaults: unknown;
  /** Tells it of a change to its key: a text, `''` if that is not known, or `null` for a removal. */
  catchUp(text: string | null): void;
}

/** The stores of one app that are being saved. */
export const LIVE_STORES = /* @__PURE__ */ new InjectionToken<Set<LiveStore>>('saved stores', {
  factory: () => new Set(),
});

/** Warns if a store shares its key with a store of another shape. Call it in dev mode only. */
export function checkShape(store: LiveStore, all: Set<LiveStore>): void {
  const shapeOf = ({ defaults }: LiveStore): string =>
    isRecord(defaults) ? Object.keys(defaults).sort().join() : kindOf(defaults);
  const place = ({ storage }: LiveStore): string => (typeof storage === 'string' ? storage : '');
  const others = [...all].filter(
    (other) => other.key === store.key && place(other) === place(store),
  );
  if (others.length && others.every((other) => shapeOf(other) !== shapeOf(store))) {
    console.warn(
      `[${store.root.name}] Two stores with different shapes are saved under "${store.key}", and will mix their data. Give each its own name.`,
    );
  }
}
