import { EnvironmentProviders, inject, makeEnvironmentProviders } from '@angular/core';
import { Action, ACTIVE_RUNTIME_CHECKS, META_REDUCERS, ReducerManager, Store } from '@ngrx/store';
import {
  MonitoredChange,
  MonitoredStore,
  provideStoreMonitor,
  ɵuniqueName,
} from 'ngx-signal-store';
import { queueScheduler } from 'rxjs';
import { applyResult, WriteAction, writeAction } from './actions';
import { Mirror } from './mirror';
import { KEY_REDUCERS, KeyReducer, outermost } from './reducers';

/**
 * Mirrors every signal store into the app's NgRx `Store`, so that `provideStoreDevtools()` shows
 * both kinds in one timeline, and its time travel drives the signals.
 *
 * @example
 * providers: [provideStore(reducers), provideStoreDevtools(), provideSignalStore(), provideNgrxBridge()]
 */
export function provideNgrxBridge(): EnvironmentProviders {
  const monitor = provideStoreMonitor(() => {
    const ngrx = inject<Store<Record<string, unknown>>>(Store);
    const reducers = inject(ReducerManager);
    const keys = inject(KEY_REDUCERS);
    const checks = inject(ACTIVE_RUNTIME_CHECKS);
    const plainOnly = checks.strictStateSerializability || checks.strictActionSerializability;
    const used = new Set<string>();
    return (store) => {
      const key = ɵuniqueName(store.name, (name) => Object.hasOwn(reducers.currentReducers, name));
      bridge(store, { ngrx, reducers, keys, mirror: new Mirror(plainOnly) }, key, used.has(key));
      used.add(key);
    };
  });
  return makeEnvironmentProviders([
    { provide: META_REDUCERS, multi: true, useFactory: () => outermost(inject(KEY_REDUCERS)) },
    monitor,
  ]);
}

/** NgRx, as one bridged store sees it. */
interface Side {
  readonly ngrx: Store<Record<string, unknown>>;
  readonly reducers: ReducerManager;
  readonly keys: Map<string, KeyReducer>;
  readonly mirror: Mirror;
}

function bridge(
  store: MonitoredStore,
  { ngrx, reducers, keys, mirror }: Side,
  key: string,
  reused: boolean,
): void {
  const changes = new WeakMap<Action, MonitoredChange>();
  const start = mirror.copy(store.snapshot());
  /** The store's state as last heard of or shown, and NgRx's copy of it. */
  let known = store.snapshot();
  let held = start;
  let unanswered = 0;

  const copyBack = (): void => {
    // While a write is on its way to NgRx, its state is behind, not different.
    if (unanswered || !Object.is(store.snapshot(), known)) return;
    store.show((known = mirror.original(held)));
  };

  const reduce = (state: unknown, action: Action): unknown => {
    if ((action as WriteAction).signalStore !== key) return state;
    const change = changes.get(action);
    if (!change) return applyResult(state, action as WriteAction);
    const base = mirror.original(state);
    return mirror.copy(Object.is(base, change.previous) ? change.state : change.update(base));
  };
  // `KEY_REDUCERS` does the work. This only claims the key, which NgRx would otherwise drop.
  const claim = (state: unknown): unknown => state;
  keys.set(key, { start, reduce, isActive: () => reducers.currentReducers[key] === claim });
  ngrx.addReducer(key, claim);

  const send = (action: WriteAction): void => {
    unanswered++;
    ngrx.dispatch(action);
    // NgRx reduces on this scheduler. Under Lock it drops the action and says nothing.
    queueScheduler.schedule(() => {
      unanswered--;
      copyBack();
    });
  };
  // NgRx's history still holds the state of the destroyed store that had this key.
  if (reused) send({ type: `[${key}] created`, signalStore: key, state: start });

  const following = ngrx.subscribe((state) => {
    // The key is missing after a jump to before the store was created.
    held = Object.hasOwn(state ?? {}, key) ? state[key] : start;
    copyBack();
  });

  store.changes$.subscribe({
    next(change) {
      const action = writeAction(
        key,
        change.action,
        mirror.copy(change.previous),
        mirror.copy(change.state),
      );
      changes.set(action, change);
      known = change.state;
      send(action);
    },
    complete() {
      following.unsubscribe();
      keys.delete(key);
      ngrx.removeReducer(key);
    },
  });
}
