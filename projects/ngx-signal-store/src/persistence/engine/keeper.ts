import { InjectionToken } from '@angular/core';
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
  receive(saved: Omit<Saved, 'version'>, isFirst: boolean): void;
}

/** Gives a store a keeper. It is called for data with `times`, which shows that another tab takes in replies. */
export const ADD_KEEPER = /* @__PURE__ */ new InjectionToken<(root: Root) => unknown>('keeper');
