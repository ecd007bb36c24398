import { EnvironmentProviders, inject } from '@angular/core';
import {
  Action,
  ACTIVE_RUNTIME_CHECKS,
  INIT,
  ReducerManager,
  ScannedActionsSubject,
  Store,
  UPDATE,
} from '@ngrx/store';
import {
  MonitoredChange,
  MonitoredStore,
  provideStoreMonitor,
  ɵuniqueName,
} from 'ngx-signal-store';
import { Observable, queueScheduler } from 'rxjs';
import { applyResult, WriteAction, writeAction } from './actions';
import { Mirror } from './mirror';

/**
 * Mirrors every signal store into the app's NgRx `Store`, so that `provideStoreDevtools()` shows
 * both kinds in one timeline, and its time travel drives the signals.
 *
 * @example
 * providers: [provideStore(reducers), provideStoreDevtools(), provideSignalStore(), provideNgrxBridge()]
 */
export function provideNgrxBridge(): EnvironmentProviders {
  return provideStoreMonitor(() => {
    const ngrx = inject<Store<Record<string, unknown>>>(Store);
    const reducers = inject(ReducerManager);
    const reduced = inject(ScannedActionsSubject);
    const checks = inject(ACTIVE_RUNTIME_CHECKS);
    const plainOnly = checks.strictStateSerializability || checks.strictActionSerializability;
    const used = new Set<string>();
    return (store) => {
      const key = ɵuniqueName(store.name, (name) => Object.hasOwn(reducers.currentReducers, name));
      bridge(store, { ngrx, reduced, mirror: new Mirror(plainOnly) }, key, used.has(key));
      used.add(key);
    };
  });
}

/** NgRx, as one bridged store sees it. */
interface Side {
  readonly ngrx: Store<Record<string, unknown>>;
  /** Emits each action right after the state that it led to. Time travel emits none. */
  readonly reduced: Observable<Action>;
  readonly mirror: Mirror;
}

function bridge(
  store: MonitoredStore,
  { ngrx, reduced, mirror }: Side,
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
  let latest = start;
  ngrx.addReducer(key, (state: unknown, action: Action): unknown => {
    // The app's meta-reducer may clear NgRx's state. A signal store is not its to reset.
    const missing = action.type === INIT || action.type === UPDATE ? start : latest;
    return (latest = reduce(state === undefined ? missing : state, action));
  });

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

  let actions = 0;
  const following = reduced.subscribe(() => actions++);
  following.add(
    ngrx.subscribe((state) => {
      if (Object.hasOwn(state ?? {}, key)) {
        held = state[key];
        return copyBack();
      }
      // The key is missing after a jump to before the store was created, or after an action that dropped it.
      const before = actions;
      queueScheduler.schedule(() => {
        if (actions === before) held = start;
        copyBack();
      });
    }),
  );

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
      ngrx.removeReducer(key);
    },
  });
}
