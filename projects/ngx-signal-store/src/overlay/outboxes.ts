import { InjectionToken } from '@angular/core';

/** What replies and drafts need to know of an outbox. */
export interface LiveOutbox {
  /** The real id of each draft id, which is a unique string. */
  readonly realIds: ReadonlyMap<unknown, unknown>;
  /** Whether its saved calls are still loading. A reply may include any of them. Tracked. */
  isLoading(): boolean;
  /** Learns of the calls that other tabs have sent by now. */
  catchUp(): Promise<void>;
  /**
   * Call it when a request is sent, and when its reply is written. It gives nothing unless a call
   * is with the server. The promise resolves when that call ends, to whether the query must fetch
   * again.
   */
  doubt(): Promise<boolean> | undefined;
}

/** The outboxes of one app. */
export const OUTBOXES = /* @__PURE__ */ new InjectionToken<Set<LiveOutbox>>('outboxes', {
  factory: () => new Set(),
});
