import type { Root } from '../../core/root';
import type { Saved } from '../format/envelope';

/** Keeps the `times` that are saved with a store's state. */
export interface Keeper {
  /** Whether they need a save, even if the state does not. */
  readonly due: boolean;
  /** Gives them, for a save. */
  pack(): unknown;
  /** Is told that what `pack` gave is in the storage. */
  stored(times: unknown): void;
  /** Is shown data that has been read, just before the store loads or merges it. */
  receive(saved: Saved, isFirst: boolean): void;
}

/** The keeper of each store that has one. */
export const keepers = /* @__PURE__ */ new WeakMap<Root, Keeper>();

/** What came with the data that each store has last taken in under its key, for a keeper that comes later. */
export const lastSaved = /* @__PURE__ */ new WeakMap<Root, Omit<Saved, 'state'>>();

/** For each saved store: asks for a save, as a write does. */
export const savers = /* @__PURE__ */ new WeakMap<Root, () => void>();
