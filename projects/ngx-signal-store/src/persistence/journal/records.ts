import { commit, resultOf } from '../../storage/idb/database';
import { SignalStoreError } from '../../utils/errors';
import { getKey } from '../../utils/objects';
import { randomId } from '../../utils/random-id';

// The records of a journal's object store. `docs/stored-format.md` describes them.

/** The layout that this release writes. */
const LAYOUT = 1;

/** Sorts behind every number, so one request gives a key's new entries and its head. */
const HEAD = 'head';

/** The key of the `LastLogout`. */
export const LOGOUT = 'logout';

/** Even a tiny state is not folded before its entries weigh this much. */
const MIN_ROOM = 16_000;

/** What a journal knows of one key. It stays when the data is removed. */
export interface Head {
  readonly layout: number;
  /** Tells this history from one in a database that was deleted and created again. */
  readonly id: string;
  /** The number of the last save or removal. */
  readonly last: number;
  /** The number of the last save in the snapshot, or 0 if there is no data. */
  readonly base: number;
  /** How much more the entries may weigh before they are folded. */
  readonly room: number;
  readonly savedAt: number;
  /** When the data was last removed, or 0. It grows with each removal. */
  readonly clearedAt: number;
  /** The time of the journal's last logout when this was written, or 0. */
  readonly logout: number;
  /** Logout leaves the data alone. */
  readonly keep?: boolean;
}

/** The last logout that has erased a journal. */
export interface LastLogout {
  readonly time: number;
  readonly allTabs?: boolean;
}

/** Where one key stands. */
export interface Position {
  readonly head?: Head;
  readonly logout?: LastLogout;
}

/** What a read has found. */
export interface Found extends Position {
  /** The snapshot and all entries or, if the reader's head is `continued`, the entries since. Any may be damaged. */
  readonly records: readonly unknown[];
  readonly continued: boolean;
}

/** One save, as it is appended. */
export interface Entry {
  readonly text: string;
  readonly weight: number;
}

const NO_HEAD = { layout: LAYOUT, last: 0, base: 0, room: 0, savedAt: 0, clearedAt: 0, logout: 0 };

/** Reads what a key has beyond a `known` head, or all of it. Throws for a newer layout. */
export async function find(objects: IDBObjectStore, key: string, known?: Head): Promise<Found> {
  const logout = objects.get(LOGOUT);
  const range = IDBKeyRange.bound([key, known ? known.last + 1 : 0], [key, HEAD]);
  const records: unknown[] = await resultOf(objects.getAll(range));
  const last = records.at(-1);
  if ((getKey(last, 'layout') as number) > LAYOUT) {
    throw new SignalStoreError(
      'newer-data',
      key,
      'A newer release of the app wrote the journal, so this page will not save. Reload the page.',
    );
  }
  const head = isHead(last) ? (records.pop() as Head) : undefined;
  const continued = !!known && head?.id === known.id && head.last - known.last === records.length;
  if (known && !continued) return find(objects, key);
  // Records without a head are data that cannot be read.
  const standIn = records.length ? { ...NO_HEAD, id: '', last: 1, base: 1 } : undefined;
  return { head: head ?? standIn, logout: logout.result, records, continued };
}

/** Reads where a key stands, without its data. */
export function locate(objects: IDBObjectStore, key: string): Promise<Position> {
  const logout = objects.get(LOGOUT);
  return resultOf(objects.get([key, HEAD])).then((head) => ({
    head: isHead(head) ? head : undefined,
    logout: logout.result,
  }));
}

/** Reads the head of every key that has any record. */
export async function allHeads(objects: IDBObjectStore): Promise<Map<string, Head | undefined>> {
  const all = await resultOf(objects.getAllKeys());
  const keys = [...new Set(all.flatMap((key) => (Array.isArray(key) ? [key[0] as string] : [])))];
  const heads = await Promise.all(keys.map((key) => resultOf(objects.get([key, HEAD]))));
  return new Map(keys.map((key, at) => [key, isHead(heads[at]) ? heads[at] : undefined]));
}

/** Commits one save: its entry if that has room, and else a new snapshot. */
export async function write(
  objects: IDBObjectStore,
  key: string,
  position: Position,
  save: Pick<Head, 'savedAt' | 'keep'> & { entry?: Entry; snapshot(): string },
): Promise<Head> {
  const { entry, savedAt, keep } = save;
  const next = { ...nextHead(position), savedAt, keep };
  const snapshot = entry && entry.weight <= next.room ? undefined : save.snapshot();
  const head =
    snapshot === undefined
      ? { ...next, room: next.room - (entry as Entry).weight }
      : { ...next, base: next.last, room: Math.max(MIN_ROOM, snapshot.length) };
  await commit(objects, () => {
    if (snapshot !== undefined) {
      objects.delete(recordsOf(key));
      objects.put({ snapshot }, [key, 0]);
    }
    // A small entry is kept beside the fold that includes it, so that other tabs need not read that.
    if (entry && (snapshot === undefined || entry.weight < MIN_ROOM)) {
      objects.put(entry.text, [key, head.last]);
    }
    objects.put(head, [key, HEAD]);
  });
  return head;
}

/** Removes a key's records. Given its position, it leaves a head that says so. */
export function remove(
  objects: IDBObjectStore,
  key: string,
  time: number,
  position?: Position,
): void {
  objects.delete(recordsOf(key));
  if (!position) return;
  const next = nextHead(position);
  const clearedAt = Math.max(time, next.clearedAt + 1);
  objects.put({ ...next, base: 0, room: 0, clearedAt, keep: undefined }, [key, HEAD]);
}

function nextHead({ head, logout }: Position): Head {
  const { last, id = '' } = { ...NO_HEAD, ...head };
  return { ...NO_HEAD, ...head, id: id || randomId(), last: last + 1, logout: logout?.time ?? 0 };
}

function recordsOf(key: string): IDBKeyRange {
  return IDBKeyRange.bound([key, 0], [key, HEAD]);
}

function isHead(record: unknown): record is Head {
  return Object.keys(NO_HEAD).every((field) => Number.isFinite(getKey(record, field)));
}
