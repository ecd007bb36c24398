import { normalize, Root } from '../core/root';
import type { Operation } from '../core/write';
import { ABSENT, KeyPath } from '../diff/parts';
import { readPath } from '../diff/read-path';
import { take } from '../diff/rebase';
import { isSelected } from '../diff/selection';
import type { Keeper } from '../persistence/engine/keeper';
import { SavedRoot, savedRoots } from '../persistence/engine/saved-root';
import type { Saved } from '../persistence/format/envelope';
import { getKey, groupBy } from '../utils/objects';
import { Arrival, newerHere, newerThere, rowKey, Theirs } from './arbitration';
import type { ReplyClock } from './clock';
import { datingOf, isDated, pack, Packed, PackedTimes, readTimes, SavedDating } from './packed';
import { lastWriteOf, narrowed, Stamp, Touch, UNKNOWN } from './stamps';
import type { Times } from './times';

/** How many stamps the saved data holds. */
const MAX_STAMPS = 100;

/** A change to more rows than this is saved with one stamp for all. */
const MAX_ROWS = 20;

/** Saves the newest stamps of a store with its state, and decides by time where a merge meets a reply. */
export class SavedStamps implements Keeper {
  due = false;
  /** No data that was loaded is later than this, except for what has a stamp. */
  floor = 0;

  readonly #root: Root;
  readonly #saved: SavedRoot;
  readonly #times: Times;
  readonly #clock: ReplyClock;
  /** What the next save holds, by its text. */
  readonly #stamps = new Map<string, Packed>();
  /**
   * The time of the newest stamp that was dropped. `#dropped` is the same without open calls and
   * rollbacks.
   */
  #cutOff = 0;
  #dropped = 0;
  /** What `pack` last returned, unless a save has become due since. */
  #packed?: PackedTimes;
  #arrival?: Arrival;
  #loaded = new Map<string, Stamp[]>();

  /** Begins to keep the stamps of a store, if that is saved. */
  static of(root: Root, times: Times, clock: ReplyClock): SavedStamps | undefined {
    const saved = savedRoots.get(root);
    return saved && new SavedStamps(root, saved, times, clock);
  }

  private constructor(root: Root, saved: SavedRoot, times: Times, clock: ReplyClock) {
    [this.#root, this.#saved, this.#times, this.#clock] = [root, saved, times, clock];
    // After a logout or a change of key, the data that was loaded last is the previous user's.
    const loaded = saved.keeper ? undefined : saved.inUse?.last;
    saved.keeper = this;
    if (loaded) this.receive({ ...loaded, state: root.present }, true);
  }

  /** Whether a list is among the saved parts. */
  holds(list: KeyPath): boolean {
    const { scope, inUse } = this.#saved;
    return !!inUse && list[0] !== null && isSelected(list, scope.selection);
  }

  /** The stamps that a row had in the data that was loaded. */
  loaded(list: KeyPath, id: unknown): readonly Stamp[] {
    return this.#loaded.get(rowKey({ list, id })) ?? [];
  }

  /** Has the next save tell of a change. If it has left the state as it was, that save is made for this alone. */
  send(touches: readonly Touch[], dating: SavedDating): void {
    const saved = touches.filter(({ list }) => this.holds(list));
    if (!saved.length) return;
    if (saved.length > MAX_ROWS) this.#add(pack(dating));
    else for (const touch of saved) this.#add(pack(dating, touch));
    if (!isDated(dating)) return;
    [this.due, this.#packed] = [true, undefined];
    this.#saved.inUse?.saveSoon();
  }

  /** Tells of a change that counts for nothing, so that other tabs do not date it. */
  sendUndated(touches: readonly Touch[], kind: 'open' | 'rollback'): void {
    if (touches.length) this.send(touches, { time: this.#clock.write(), kind });
  }

  pack(): PackedTimes {
    return (this.#packed = { floor: this.#dropped, stamps: [...this.#stamps.values()] });
  }

  stored(times: unknown): void {
    if (times && times === this.#packed) this.due = false;
  }

  receive({ times, clock, state }: Omit<Saved, 'version'>, isFirst: boolean): void {
    const { floor, stamps } = readTimes(times) ?? { floor: clock?.savedAt ?? 0, stamps: [] };
    const fresh = stamps.filter(
      (stamp) => stamp[0] > this.#cutOff && !this.#stamps.has(JSON.stringify(stamp)),
    );
    const bulk = fresh.filter(({ length }) => length === 2).map(datingOf);
    const missed = floor > this.#dropped && fresh.length === stamps.length;
    this.#clock.observe(Math.max(floor, ...fresh.map(([time]) => time)));
    this.#dropped = Math.max(this.#dropped, floor);
    for (const stamp of fresh) this.#add(stamp);

    const read = readPath(state, this.#root.rules);
    const rows = fresh.filter(({ length }) => length > 2).map((stamp) => unpack(stamp, read));
    if (isFirst) {
      this.floor = Math.max(floor, ...bulk.filter(isDated).map(({ time }) => time));
      const dated = rows.filter(isDated).sort((a, b) => a.time - b.time);
      for (const stamp of dated) this.#times.add(stamp);
      this.#loaded = groupBy(dated, rowKey);
      return;
    }
    rows.sort((a, b) => a.time - b.time);
    const unheard = times ? this.#writesMissingFrom({ floor, stamps }) : [];
    if (unheard.length) [this.due, this.#packed] = [true, undefined];
    const isOneChange = bulk.length === 1 && !missed;
    const rest = isOneChange ? bulk[0] : ({ time: this.#clock.write(), kind: 'unsure' } as const);
    const known = (): Theirs[] =>
      stamps
        .filter(({ length }) => length > 2)
        .map((stamp) => unpack(stamp, read))
        .sort((a, b) => a.time - b.time);
    this.#arrival = {
      state,
      rest,
      byRow: groupBy(rows, rowKey),
      known,
      unheard: new Set(unheard.map(([, , list = [], id]) => rowKey({ list, id }))),
    };
  }

  /** Makes a merge keep what is newer here, and take what is newer there, even over an unsaved change. */
  arbitrate(operation: Operation): void {
    const { update } = operation;
    const [root, arrival] = [this.#root, this.#arrival];
    if (!arrival) return;
    let paths: { ours: KeyPath[]; theirs: KeyPath[] } | undefined;
    operation.update = (state, writeSet) => {
      const next = update(state, writeSet);
      if (!paths) {
        const newer = newerHere(this.#times, arrival, state, next, root.rules);
        // If the other tab has saved while knowing our stamp, its value stands. Otherwise two tabs
        // could overwrite each other for ever.
        const heard = new Set(newer.length ? arrival.known().map(stampKey) : []);
        paths = { ours: [], theirs: newerThere(this.#times, arrival) };
        for (const { path, stamp } of newer) {
          const isHeard = heard.has(stampKey(stamp)) || stamp.time <= this.#cutOff;
          paths[isHeard ? 'theirs' : 'ours'].push(path);
          if (!isHeard) this.send([stamp], stamp);
        }
      }
      const result = take(
        take(next, arrival.state, paths.theirs, root.rules),
        state,
        paths.ours,
        root.rules,
      );
      if (result === next) return next;
      writeSet.incomplete = true;
      return normalize(root, result);
    };
  }

  /** The stamps for a merge that has been made: those that came with it, and one for each change that had none. */
  unexplained(touches: readonly Touch[]): Stamp[] {
    const { byRow, rest } = this.#arrival ?? {
      byRow: new Map<string, Theirs[]>(),
      rest: { time: this.#clock.write(), kind: 'unsure' as const },
    };
    this.#arrival = undefined;
    const added = new Set(touches.filter(({ added }) => added).map(rowKey));
    const given = [...byRow.values()]
      .flat()
      .map((stamp) => ({ ...stamp, added: stamp.added || added.has(rowKey(stamp)) }));
    const others = touches.flatMap((touch) => {
      const own = byRow.get(rowKey(touch));
      if (!own) return { ...touch, ...rest };
      // A change to many rows may have written the other fields of a row that has stamps.
      const other = narrowed(touch, (field) => !lastWriteOf(own, field));
      return rest.kind !== 'unsure' && Object.keys(other.fields ?? {}).length
        ? { ...other, ...rest }
        : [];
    });
    return [...given, ...others].filter(isDated) as Stamp[];
  }

  /** A save that crosses another may drop the stamp of a write, although the states agree. */
  #writesMissingFrom({ floor, stamps }: PackedTimes): Packed[] {
    const theirs = new Set(stamps.map((stamp) => JSON.stringify(stamp)));
    const since = stamps.length < MAX_STAMPS ? floor : Math.min(...stamps.map(([time]) => time));
    return [...this.#stamps].flatMap(([text, stamp]) => {
      const { time, kind } = datingOf(stamp);
      return (kind === 'write' || kind === 'call') && time > since && !theirs.has(text)
        ? [stamp]
        : [];
    });
  }

  /**
   * Adds a stamp, and drops the oldest if there are too many. All tabs must drop the same one, or
   * it would come back from another tab as new.
   */
  #add(stamp: Packed): void {
    this.#stamps.set(JSON.stringify(stamp), stamp);
    if (this.#stamps.size <= MAX_STAMPS) return;
    const [text, oldest] = [...this.#stamps].reduce((a, b) => (b[1][0] < a[1][0] ? b : a));
    this.#stamps.delete(text);
    this.#cutOff = Math.max(this.#cutOff, oldest[0]);
    if (isDated(datingOf(oldest))) this.#dropped = Math.max(this.#dropped, oldest[0]);
  }
}

function stampKey(stamp: Theirs): string {
  return `${stamp.time} ${rowKey(stamp)}`;
}

/** A stamp with the values that the saved state has. */
function unpack(stamp: Packed, read: ReturnType<typeof readPath>): Theirs {
  const [, , list = [], id, names, added] = stamp;
  if (!names) return { ...datingOf(stamp), list, id };
  const [row] = read([...list, id]);
  const absent = row === ABSENT;
  const valueOf = (field: string): unknown =>
    Object.hasOwn(row as object, field) ? getKey(row, field) : ABSENT;
  const fields = Object.fromEntries(
    names.map((field) => [field, absent ? UNKNOWN : valueOf(field)]),
  );
  return { ...datingOf(stamp), list, id, fields, absent, added: !!added };
}
