/** Where a change came from. */
export type ChangeOrigin = 'local' | 'storage' | 'server' | 'history' | 'devtools';

/**
 * Why a write is made. `CAUSES` says what follows from that, and some features also test for a
 * cause by name.
 */
export type Cause =
  /** A call with an updater function, or one such as `add` that depends on the state. */
  | 'update'
  /** A call with values, such as `set` or `upsert`. */
  | 'set'
  /** A call that removes rows by id. Unlike `set`, it never counts as data from outside. */
  | 'remove'
  /** `restartState` or `resetState`. */
  | 'reset'
  /** A connected source, through a reducer. */
  | 'reduce'
  /** A value of a connected source. */
  | 'source'
  /** The result of a task. */
  | 'result'
  /** The reply to a query. */
  | 'reply'
  /** A row has got its real id from the server. */
  | 'rename'
  /**
   * An optimistic write of an outbox's call that has succeeded, or an updater in its `onSuccess`.
   */
  | 'keep'
  /** A value that the `onSuccess` of an outbox's call writes. */
  | 'outcome'
  /** A change to a shared document. */
  | 'sync'
  /** An undo, a redo, or the end of an outbox's call that has not succeeded. */
  | 'undo'
  /**
   * Optimistic writes are taken back. Plugins and the ledger of replies test for this name, so that
   * a plugin's throw cannot stop it and it is not dated as a write.
   */
  | 'rollback'
  /** The first read of saved data. */
  | 'load'
  /** Saved data that has changed since then. */
  | 'merge'
  /** The state that the server rendered. */
  | 'transfer'
  /** A logout in this tab, or the state that a test starts with. */
  | 'start'
  /** A logout in another tab, or another storage key. */
  | 'switch'
  /** Time travel. */
  | 'travel'
  /** Optimistic writes are kept. The state stays as it is. */
  | 'confirm'
  /** A store has declared the ids or the order of a list. The state stays as it is. */
  | 'declare';

/** What a cause means for the write path and for every feature. */
export interface Meaning {
  /** Only a local write can be an undo step. One from storage is not saved again. */
  readonly origin: ChangeOrigin;
  /**
   * It writes given values, whatever the state is. `set('n', 1)` is blind, and an increment is not.
   */
  readonly blind?: true;
  /** It brings data from outside the app, which goes underneath optimistic writes. */
  readonly remote?: true;
  /**
   * It is no direct call of the app's. While DevTools displays an earlier state, it is applied to
   * the present.
   */
  readonly background?: true;
  /** It is part of no batch, and the `equal` option cannot drop it. */
  readonly immediate?: true;
  /** Neither a plugin nor DevTools can refuse it. */
  readonly forced?: true;
  /**
   * It shows the result of a replay, and so is not logged for another. Plugins may amend it even if
   * it is forced.
   */
  readonly isReplay?: true;
}

/** The meaning of each cause. */
export const CAUSES: Readonly<Record<Cause, Meaning>> = {
  update: { origin: 'local' },
  reset: { origin: 'local' },
  set: { origin: 'local', blind: true },
  remove: { origin: 'local', blind: true },
  result: { origin: 'local', blind: true, remote: true },
  source: { origin: 'local', blind: true, remote: true, background: true },
  reduce: { origin: 'local', background: true },
  start: { origin: 'local', immediate: true, forced: true },
  transfer: { origin: 'server', immediate: true, forced: true },
  rename: { origin: 'server' },
  keep: { origin: 'server', blind: true, background: true },
  outcome: { origin: 'server', blind: true, remote: true, background: true },
  reply: { origin: 'server', remote: true, background: true },
  sync: { origin: 'server', remote: true, background: true },
  merge: { origin: 'storage', remote: true, background: true, immediate: true },
  load: { origin: 'storage', background: true, immediate: true, isReplay: true },
  switch: { origin: 'storage', immediate: true, forced: true },
  travel: { origin: 'devtools', immediate: true, forced: true },
  rollback: {
    origin: 'history',
    background: true,
    immediate: true,
    forced: true,
    isReplay: true,
  },
  undo: { origin: 'history' },
  confirm: { origin: 'history' },
  declare: { origin: 'history' },
};

/** Whether a write runs an updater of the app's, directly or for an outbox's call that has succeeded. */
export function isAppWrite(cause: Cause): boolean {
  return isDirect(cause) || cause === 'keep' || cause === 'outcome';
}

/** Whether the app itself has asked for a write, as opposed to an undo, a restore or a logout. */
export function isDirect(cause: Cause): boolean {
  return CAUSES[cause].origin === 'local' && !CAUSES[cause].forced;
}
