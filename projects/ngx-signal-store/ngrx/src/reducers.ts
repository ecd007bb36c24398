import { InjectionToken } from '@angular/core';
import type { Action, ActionReducer, MetaReducer } from '@ngrx/store';

type State = Record<string, unknown>;

/** How one signal store's key of NgRx's state is reduced. */
export interface KeyReducer {
  /** The value before the first action. */
  readonly start: unknown;
  reduce(value: unknown, action: Action): unknown;
  /** Whether the key is still the store's. An NgRx feature may have taken it. */
  isActive(): boolean;
}

/** The reducers of the bridged stores, by key. */
export const KEY_REDUCERS = /* @__PURE__ */ new InjectionToken<Map<string, KeyReducer>>(
  'bridged stores',
  {
    factory: () => new Map(),
  },
);

/** Reduces the bridged keys outside the app's meta-reducers, which so cannot clear or replace them. */
export function outermost(keys: ReadonlyMap<string, KeyReducer>): MetaReducer<State> {
  return (reducer: ActionReducer<State>) => (state, action) => {
    let next = reducer(state, action);
    for (const [key, { start, reduce, isActive }] of keys) {
      if (!isActive()) continue;
      const value = reduce(state && Object.hasOwn(state, key) ? state[key] : start, action);
      if (!Object.hasOwn(next ?? {}, key) || !Object.is(next[key], value)) {
        next = { ...next, [key]: value };
      }
    }
    return next;
  };
}
