import type { EntityId, PersistOptions, ɵstoredEdits } from 'ngx-signal-store';
import type { CallError } from './types';

// A queue is the state of a saved store. `docs/stored-format.md` describes it.

/** The `version` that this release saves. */
export const VERSION = 1;

/** A call, as it is saved. */
export interface SavedCall {
  readonly id: string;
  readonly task: string;
  /** With the draft ids that were not replaced when it was made. */
  readonly arg: unknown;
  /** The draft ids of the rows that it creates. Until it has succeeded, no call that names one is sent. */
  readonly drafts?: readonly string[];
  /** Calls are sent by this, and then by id. It is about the time at which the call was queued. */
  readonly order: number;
  /** The outbox instance that has queued it. */
  readonly writer: string;
  /** It grows with each call of the writer. */
  readonly number: number;
  /** A `done` call has its reply, and stays until the stores have saved its writes. */
  readonly status: 'waiting' | 'sending' | 'done' | 'rejected';
  readonly attempts: number;
  /** How often it was queued again after a rejection. */
  readonly retries?: number;
  readonly error?: CallError;
  /** When the wait after a failure ends. */
  readonly retryAt?: number;
  readonly reply?: unknown;
  /** The id that its reply has replaced. */
  readonly draftId?: string;
  /** Once it is done: what it changes under each storage key, if there are several. */
  readonly edits?: Readonly<Record<string, readonly ɵstoredEdits.StoredEdit[]>>;
}

/**
 * A draft id with its real id. Without a `realId`, it is the id of a discarded call, or of that
 * call's draft.
 */
export interface Fate {
  readonly id: string;
  readonly realId?: EntityId;
  readonly time: number;
}

/** The state of a queue. */
export interface SavedQueue {
  calls: SavedCall[];
  fates: Fate[];
  /** The highest `order` of a call that has succeeded. It tells other tabs why a call is gone. */
  finished: number;
}

const STATUSES: readonly unknown[] = ['waiting', 'sending', 'done', 'rejected'];

/** Makes the store set a damaged queue aside. */
export const SCHEMA: NonNullable<PersistOptions['schema']> = {
  '~standard': {
    validate(value) {
      const { calls, fates, finished } = Object(value) as SavedQueue;
      const isSound =
        isListOf(calls, isCall) && isListOf(fates, isFate) && Number.isFinite(finished);
      return isSound ? { value } : { issues: [{ message: 'It is no queue of calls' }] };
    },
  },
};

function isListOf<T>(list: T[], test: (item: T) => boolean): boolean {
  return Array.isArray(list) && list.every((item) => !!item && test(item));
}

function isCall({
  id,
  task,
  writer,
  order,
  number,
  attempts,
  status,
  drafts = [],
}: SavedCall): boolean {
  return (
    [id, task, writer].every((text) => typeof text === 'string') &&
    [order, number, attempts].every(Number.isFinite) &&
    STATUSES.includes(status) &&
    Array.isArray(drafts)
  );
}

function isFate({ id, time }: Fate): boolean {
  return typeof id === 'string' && Number.isFinite(time);
}

/** The `idempotencyKey` of a call. Two tabs that retry it at once derive the same. */
export function keyOf({ id, retries }: SavedCall): string {
  // The key keeps the form of a UUID, which some servers check.
  return retries
    ? id.slice(0, -4) +
        ((parseInt(id.slice(-4), 16) + retries) % 0x10000).toString(16).padStart(4, '0')
    : id;
}

/** A random UUID. `crypto.randomUUID` exists only in secure contexts. */
export function uuid(): string {
  const random = crypto.getRandomValues(new Uint8Array(32));
  let at = 0;
  return 'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replace(/x/g, () =>
    (random[at++] % 16).toString(16),
  );
}
