import type { KeyPath } from '../diff/parts';
import { Stamp, withStamp } from './stamps';

/** The least number of rows at which old stamps are dropped. */
const MIN_SIZE = 1000;

/** Past this many rows that are not in the store, the older half is forgotten. */
const MAX_MISSING = 10_000;

/** A reply that has listed every row which `matches`, when it was asked for. */
export interface Complete {
  readonly time: number;
  matches(row: unknown, id: unknown): boolean;
}

/** The stamps of one list. Ids compare as text, as they do in a URL. */
export class ListTimes {
  readonly rows = new Map<string, readonly Stamp[]>();
  /** The rows that the app has added, each with the stamp of that. */
  readonly added = new Map<string, Stamp>();

  /** The time of the last write that was no reply, or of the last removal. */
  latest = 0;

  /** The newest reply that has listed every row which matches. */
  complete?: Complete;

  /** The stamps of a row, oldest first. */
  of(id: unknown): readonly Stamp[] {
    return this.rows.get(`${id}`) ?? [];
  }
}

/** The stamps of all the lists in one store. Their number stays bounded. */
export class Times {
  /** No stamp that was dropped is later than this. */
  floor = 0;
  readonly #lists = new Map<string, ListTimes>();
  /** One path stands for many rows, and is turned into text once. */
  readonly #keys = new WeakMap<KeyPath, string>();
  readonly #horizon: () => number;
  #size = 0;
  #maxSize = MIN_SIZE;

  /**
   * `horizon` gives the time of the oldest reply that may still be written. An older stamp can be
   * dropped.
   */
  constructor(horizon: () => number) {
    this.#horizon = horizon;
  }

  /** The stamps of the list at a path. */
  at(list: KeyPath): ListTimes {
    return this.#lists.get(this.#keyOf(list)) ?? new ListTimes();
  }

  add(stamp: Stamp): void {
    if (this.#size > this.#maxSize) this.#prune();
    const list = this.at(stamp.list);
    const id = `${stamp.id}`;
    if (!list.rows.size) this.#lists.set(this.#keyOf(stamp.list), list);
    if (!list.rows.has(id)) this.#size++;
    list.rows.set(id, withStamp(list.of(id), stamp));
    if (stamp.kind !== 'reply' || !stamp.fields) list.latest = Math.max(list.latest, stamp.time);
    if (!stamp.fields) list.added.delete(id);
    else if (stamp.added && stamp.kind !== 'reply') list.added.set(id, stamp);
  }

  #keyOf(list: KeyPath): string {
    if (!this.#keys.has(list)) this.#keys.set(list, JSON.stringify(list));
    return this.#keys.get(list) as string;
  }

  #prune(): void {
    const lastStamps = [...this.#lists.values()].flatMap(({ rows }) =>
      Array.from(rows.values(), (stamps) => stamps[stamps.length - 1]),
    );
    const isMissing = ({ fields, absent }: Stamp): boolean => !fields || !!absent;
    const missing = lastStamps
      .filter(isMissing)
      .map(({ time }) => time)
      .sort((a, b) => b - a);
    const cutOff = missing.length > MAX_MISSING ? missing[MAX_MISSING / 2] : 0;
    const horizon = this.#horizon();
    for (const last of lastStamps) {
      if (last.time >= horizon && !(last.time <= cutOff && isMissing(last))) continue;
      const list = this.at(last.list);
      list.rows.delete(`${last.id}`);
      list.added.delete(`${last.id}`);
      if (!list.rows.size) this.#lists.delete(this.#keyOf(last.list));
      this.floor = Math.max(this.floor, last.time);
      this.#size--;
    }
    this.#maxSize = Math.max(MIN_SIZE, 2 * this.#size);
  }
}
