import type { Root } from '../../core/root';
import type { Scope } from '../../places/scope';
import type { StateStorage } from '../../storage/storage';
import type { PersistOptions } from '../../stores/persist-options';
import { attempt } from '../../utils/attempt';
import type { Saved } from '../format/envelope';
import type { Receipts } from '../format/receipts';
import type { Keeper } from './keeper';

/** The key that a store is saved under, and what is saved there beside the state. */
export interface Holding {
  readonly key: string;
  readonly storage: StateStorage;
  /** Whether other tabs are told of its saves. */
  readonly sync: boolean;
  /** What came with the data that the store has last taken in, for a keeper that comes later. */
  last?: Pick<Saved, 'clock' | 'times'>;
  /** Each save passes them on, even in a tab that has no outbox. */
  receipts?: Receipts;
}

/** What other features may do with that key. */
export interface KeyInUse extends Holding {
  /** Asks for a save, as a write does. */
  saveSoon(): void;
  /** Takes in what others have stored, and saves what is waiting. */
  catchUp(): Promise<void>;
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

/** Whether the `key` function of a store gives another key than is in use. Change detection has yet to switch it. */
export function isSwitching(root: Root): boolean {
  const { options, inUse } = savedRoots.get(root) ?? {};
  return typeof options?.key === 'function' && (attempt(options.key) || undefined) !== inUse?.key;
}
