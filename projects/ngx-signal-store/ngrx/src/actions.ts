import type { Action } from '@ngrx/store';
import { ɵobjects } from 'ngx-signal-store';

type Dictionary = Record<string, unknown>;

/** The plain action for one write. It carries the result, since an exported file has no updaters. */
export interface WriteAction extends Action {
  /** The key of the store's state. */
  readonly signalStore: string;
  /** The changed top-level keys, or the whole state if it is no object or has lost a key. */
  readonly merge?: Dictionary;
  readonly state?: unknown;
}

/** Describes the change from one mirrored state to another. */
export function writeAction(
  key: string,
  name: string,
  previous: unknown,
  state: unknown,
): WriteAction {
  const head = { type: `[${key}] ${name}`, signalStore: key };
  if (
    !ɵobjects.isPlain(previous) ||
    !ɵobjects.isPlain(state) ||
    Object.keys(previous).some((k) => !Object.hasOwn(state, k))
  ) {
    return { ...head, state };
  }
  return {
    ...head,
    merge: Object.fromEntries(
      Object.entries(state).filter(([k, value]) => !Object.is(previous[k], value)),
    ),
  };
}

/** The state after an action whose updater is not known. */
export function applyResult(state: unknown, action: WriteAction): unknown {
  return action.merge ? { ...(state as Dictionary), ...action.merge } : action.state;
}
