import type { Root } from '../../core/root';
import type { Scope } from '../../places/scope';
import type { PersistOptions } from '../../stores/persist-options';
import type { Saved } from '../format/envelope';
import type { Keeper } from './keeper';

/** What other features may know of the key that a store is saved under. */
export interface KeyInUse {
  readonly key: string;
  /** What came with the data that the store has last taken in, for a keeper that comes later. */
  last?: Omit<Saved, 'state'>;
  /** Asks for a save, as a write does. */
  saveSoon(): void;
}

/** How a root store is saved. This is where other features plug into saving. */
export interface SavedRoot {
  /** The parts that are saved. */
  readonly scope: Scope;
  /** Its options on top of the defaults. They always have a `key`. */
  readonly options: PersistOptions;
  /** Absent on a server, and while the `key` function gives none. */
  inUse?: KeyInUse;
  keeper?: Keeper;
}

/** The stores that have the `persist` option. */
export const savedRoots = /* @__PURE__ */ new WeakMap<Root, SavedRoot>();
