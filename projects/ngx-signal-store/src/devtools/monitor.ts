import { isDevMode } from '@angular/core';
import { Observable, Subject } from 'rxjs';
import { enqueue } from '../core/delivery';
import { addHooks, causeOf, changes, Root } from '../core/root';
import type { Updater } from '../core/write';
import { replayAll } from '../pending/replay';
import { actionOf } from '../places/change';
import { siteOf } from '../places/call-site';
import { methodName } from '../places/method-name';
import { travel } from './travel';

/** A change, with an updater that replays it. */
export interface MonitoredChange {
  /** The write's action name. Without one, it is the store method in dev mode, or else what the write did. */
  readonly action: string;
  readonly previous: unknown;
  readonly state: unknown;
  /** Makes the same change to another state. */
  readonly update: Updater<unknown>;
}

/** A root store, as a tool for time travel needs it. */
export interface MonitoredStore {
  readonly name: string;
  /** Emits every change, except those made by `show`. It completes when the store is destroyed. */
  readonly changes$: Observable<MonitoredChange>;
  snapshot(): unknown;
  /** Shows a state as time travel. Plugins cannot veto it, and it is not saved. */
  show(state: unknown): void;
}

/** The view of a root store that a `provideStoreMonitor` monitor gets. */
export function monitored(root: Root): MonitoredStore {
  const subject = new Subject<MonitoredChange>();
  addHooks(root, {
    display(commit) {
      if (!changes(commit) || causeOf(commit) === 'travel') return;
      const { operations, previous, state } = commit;
      const given =
        commit.action ?? (operations.length > 1 ? undefined : operations[0].write.action);
      const action =
        given ?? (isDevMode() ? methodName(commit, siteOf(commit)) : undefined) ?? actionOf(commit);
      const update = (base: unknown): unknown => replayAll(root, base, operations);
      enqueue(() => subject.next({ action, previous, state, update }));
    },
  });
  root.lifetime.add(() => subject.complete());
  return {
    name: root.name,
    changes$: subject.asObservable(),
    snapshot: () => root.displayed,
    show: (state) => travel([[root, state]]),
  };
}
