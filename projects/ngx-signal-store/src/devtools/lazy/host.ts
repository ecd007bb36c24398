import type { NgZone } from '@angular/core';
import type { Subscription } from 'rxjs';
import type { Library } from '../library';
import type { DevtoolsAction, DevtoolsOptions, DevtoolsState } from '../options';
import type { History } from './history';
import type { Extension } from './protocol';

/** What the app gives the lazy chunk. */
export interface Host {
  readonly library: Library;
  readonly extension: Extension;
  readonly options: DevtoolsOptions;
  /** Closes with the app. */
  readonly lifetime: Subscription;
  readonly zone: NgZone;
  fail(cause: unknown): void;
}

/** What describes a row. */
export interface RowInfo {
  /** A function, because naming a row means reading a stack, and most rows of a burst are never sent. */
  action(): DevtoolsAction;
  readonly time: number;
  readonly site?: Error;
}

/** The history of an app. */
export type AppHistory = History<DevtoolsState, RowInfo>;
