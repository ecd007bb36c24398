import type { KeyPath } from '../diff/parts';
import { readPath } from '../diff/read-path';
import type { Rules } from '../diff/rules';
import { share } from '../diff/share';
import { groupBy } from '../utils/objects';
import { isDated, SavedDating } from './packed';
import { isGuess, lastPresenceOf, lastWriteOf, Stamp, Touch } from './stamps';
import type { Times } from './times';
import { touchesBetween } from './touches';

// Where two tabs have changed one field, or one row, a merge lets the later save win. Here, time decides instead.

/** A stamp from another tab. */
export type Theirs = Touch & SavedDating;

/** The stamps that are new in the data that is being merged. */
export interface Arrival {
  readonly state: unknown;
  readonly byRow: ReadonlyMap<string, readonly Theirs[]>;
  /** All its stamps, oldest first. A save that has crossed another may bring a change whose stamp is no longer new. */
  known(): readonly Theirs[];
  /** The rows that this tab has written, and for which the data lacks our stamp. */
  readonly unheard: ReadonlySet<string>;
  /** The time of the changes that have no stamp. */
  readonly rest: SavedDating;
}

/** The key of a row in `byRow`. */
export function rowKey({ list, id }: Touch): string {
  return JSON.stringify([list, `${id}`]);
}

/** The parts that a merge from `state` to `next` would change although they are newer here, each with its stamp. */
export function newerHere(
  times: Times,
  { byRow, rest, known, unheard }: Arrival,
  state: unknown,
  next: unknown,
  rules: Rules,
): { path: KeyPath; stamp: Stamp }[] {
  const shown = readPath(state, rules);
  let grouped: Map<string, Theirs[]> | undefined;
  const older = (): Map<string, Theirs[]> => (grouped ??= groupBy(known(), rowKey));
  return touchesBetween(state, next, rules).flatMap((touch) => {
    const { list, id, fields, added } = touch;
    const ours = surely(times, list, id);
    // Their older stamps cannot date a change that has come without one. They count only if that
    // tab has not heard of one of our writes to the row.
    const key = rowKey(touch);
    const theirs = byRow.has(key) || unheard.has(key) ? older().get(key) : undefined;
    if (fields && !added) {
      return Object.keys(fields).flatMap((field) => {
        const [path, stamp] = [[...list, id, field], lastWriteOf(ours, field)];
        // A tab that adds a row writes it whole, and so removes the fields that it does not name.
        const other = theirs ? (lastWriteOf(theirs, field) ?? theirs.at(-1)) : rest;
        // Their rollback only takes away their optimistic value. If we show our own value instead,
        // ours stays.
        const [value] = other?.kind === 'rollback' ? shown(path) : [];
        const outlasts =
          other?.kind === 'rollback' && share(value, stamp?.fields?.[field]) === value;
        return stamp && (outlasts || beats(stamp, other)) ? [{ path, stamp }] : [];
      });
    }
    const [stamp, other] = [lastPresenceOf(ours), theirs ? causeOf(touch, theirs) : rest];
    if (!stamp || !!stamp.fields === !!fields) return [];
    const outlasts = other?.kind === 'rollback' && (!stamp.fields || stamp.kind === 'reply');
    const wins = stamp.fields ? decidesPresence(stamp, other) : beats(stamp, other);
    return outlasts || wins ? [{ path: [...list, id], stamp }] : [];
  });
}

/** The parts that are newer in the other tab's state. They win over an unsaved change, and reach what an open call hides. */
export function newerThere(times: Times, { byRow }: Arrival): KeyPath[] {
  const wins = (other: Theirs | undefined, own: Stamp | undefined): boolean =>
    !!other && (!own || beats(other, own));
  return [...byRow.values()].flatMap((all) => {
    const [{ list, id }] = all;
    const [ours, theirs] = [surely(times, list, id), all.filter(isDated)];
    const [own, other] = [lastPresenceOf(ours), lastPresenceOf(theirs)];
    if (other && (!other.fields || (own && !own.fields))) {
      const isNewer = other.fields && own ? decidesPresence(other, own) : wins(other, own);
      // An open call may have added the row again since, or removed it.
      const isShown = other === all.at(-1) || (!other.fields && !!all.at(-1)?.absent);
      return isNewer && isShown ? [[...list, id]] : [];
    }
    const fields = new Set(theirs.flatMap(({ fields }) => Object.keys(fields ?? {})));
    return [...fields]
      .filter((field) => wins(lastWriteOf(theirs, field), lastWriteOf(ours, field)))
      .map((field) => [...list, id, field]);
  });
}

/** The one of a row's stamps that has added or removed it. A later edit of the row, or its rollback, has not. */
function causeOf({ fields }: Touch, stamps: readonly Theirs[]): Theirs | undefined {
  const explains = (stamp: Theirs): unknown =>
    fields ? stamp.added || stamp.kind === 'reply' : !stamp.fields;
  return stamps.filter(explains).at(-1) ?? stamps.at(-1);
}

function surely(times: Times, list: KeyPath, id: unknown): Stamp[] {
  return times
    .at(list)
    .of(id)
    .filter((stamp) => !isGuess(stamp));
}

/**
 * The later time wins, even against an open optimistic write. Its tab still shows that on top, and
 * saves it again if it succeeds.
 */
function beats(one: SavedDating, other: SavedDating | undefined): boolean {
  return !!other && one.time > other.time;
}

/** Between two writes, the removal of a row wins over an edit of it, whenever that was made. */
function decidesPresence(one: SavedDating, other: SavedDating | undefined): boolean {
  return beats(one, other) && (one.kind === 'reply' || other?.kind === 'reply');
}
