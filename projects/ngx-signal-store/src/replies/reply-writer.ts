import { untracked } from '@angular/core';
import { editing, movedOver, updated, without } from '../collections/lists';
import { rowsAt } from '../collections/manage-list';
import { pin } from '../collections/pin';
import type { Rows } from '../collections/rows';
import type { Cause } from '../core/cause';
import { writeAs } from '../core/observe-writes';
import type { Updater } from '../core/write';
import type { KeyPath } from '../diff/parts';
import { rebase } from '../diff/rebase';
import { LiveOutbox, OUTBOXES } from '../overlay/outboxes';
import { pendingWrites } from '../pending/pending-writes';
import { persistences } from '../persistence/persistence-of';
import type { Place } from '../places/place';
import { listIn } from '../utils/arrays';
import type { Dictionary } from '../utils/objects';
import { Dated, Ledger } from './ledger';
import { amendedRow, mergedRow } from './merge-row';
import { lastPresenceOf, narrowed, Stamp, Touch, UNKNOWN, withStamp } from './stamps';
import type { ListTimes } from './times';

/** What a reply says of one row. */
export interface Incoming {
  readonly id: unknown;
  /** It is absent if the reply says that the row is removed. */
  readonly row?: Dictionary;
  /** These are only some fields, so a row that the store lacks is not added. */
  readonly partial?: boolean;
}

/** A reply, and how it is to be written. */
export interface Reply {
  readonly rows: readonly Incoming[];
  /** When the request was sent. It is 0 for data of no known age, which fills in for what the store lacks. */
  readonly sentAt: number;
  /** It is the reply to a write, and dates from now. */
  readonly isWrite?: boolean;
  /** That write was a patch of these fields. The others do not undo a call that has succeeded meanwhile. */
  readonly patched?: readonly string[];
  /** Its rows are complete. */
  readonly replace?: boolean;
  /** It lists every row that matches. */
  readonly prune?: (row: unknown, id: unknown) => boolean;
  /** It gives the order of the list. Rows that it lacks go to the end. */
  readonly orders?: boolean;
  /**
   * Set if the reply is for another collection than the store's rows, so that no earlier write
   * counts.
   */
  readonly startsOver?: boolean;
  /** The writes of destroyed stores that had this list. Those after `sentAt` are made to the rows. */
  readonly inherited?: readonly ListTimes[];
  readonly cause: Cause;
  readonly verb?: string;
}

/** Writes replies into one list, so that older data never replaces newer. */
export class ReplyWriter {
  readonly ledger: Ledger;
  readonly rows: Rows<Dictionary, unknown>;
  /** A reply may include their calls. */
  readonly outboxes: ReadonlySet<LiveOutbox>;
  readonly #place: Place<Dictionary[]>;
  readonly #textIds: boolean;

  /** `place` is that of an `EntityStore`. With `textIds`, `3` and `'3'` are the same row. */
  constructor(place: Place, textIds = false, rows = rowsAt.get(place)) {
    this.#place = place as Place<Dictionary[]>;
    this.#textIds = textIds;
    this.rows = rows as Rows<Dictionary, unknown>;
    this.ledger = untracked(() => Ledger.of(place.root));
    this.outboxes = place.root.injector.get(OUTBOXES, null) ?? new Set();
    this.ledger.pathOf(place);
  }

  /** A writer for the list that this one is at now, even if its row follows a signal. */
  pinned(): ReplyWriter {
    const place = pin(this.#place);
    return place === this.#place ? this : new ReplyWriter(place, this.#textIds, this.rows);
  }

  /** Where the list is now. */
  get path(): KeyPath {
    return this.ledger.pathOf(this.#place);
  }

  /** When the rows of the list were written. */
  get times(): ListTimes {
    return this.ledger.times.at(this.path);
  }

  /** Whether a store with the same storage key gets this list. */
  get isSaved(): boolean {
    return !!this.ledger.saved?.holds(this.path);
  }

  /**
   * Whether a reply must wait for saved data: that of the list, if it may be newer, or the calls that the
   * reply may include, with the values that they have changed. Tracked.
   */
  awaitsLoad(sentAt: number): boolean {
    const { root } = this.#place;
    const { since } = this.ledger;
    const isLoading = this.isSaved && persistences.get(root)?.status() === 'loading';
    if (sentAt < since && this.isSaved && pendingWrites.get(root)?.loading) return true;
    return [...this.outboxes].some((outbox) => isLoading || outbox.isLoading());
  }

  /** Writes what is not out of date. Returns `false` if it has left something out without knowing that it is. */
  write(reply: Reply): boolean {
    const { sentAt, isWrite, startsOver, replace, prune, patched } = reply;
    const patch = patched && { sentAt, has: (field: string) => patched.includes(field) };
    const { ledger, path: list, times } = this;
    const time = isWrite ? ledger.clock.write() : sentAt;
    const isNewer = (stamp: Stamp): boolean =>
      !startsOver &&
      (isWrite ? stamp.kind === 'write' && stamp.time > sentAt : stamp.time >= sentAt);
    const floor = Math.max(ledger.times.floor, this.isSaved ? (ledger.saved?.floor ?? 0) : 0);
    // The stamps from the time of this reply have been dropped, so it cannot be compared with the
    // store.
    const isTooOld = !isWrite && !startsOver && sentAt < floor;

    // The updater may run again, and must then decide as it does now.
    const plans = amendedRows(reply).map((given) => ({
      ...given,
      newer: times.of(given.id).flatMap((stamp) => {
        if (isNewer(stamp)) return stamp;
        const isLaterCall = stamp.kind === 'call' && stamp.time > sentAt && stamp.fields;
        return patch && isLaterCall ? narrowed(stamp, (field) => !patch.has(field)) : [];
      }),
    }));
    const held = new Set(prune && !startsOver ? ledger.openIn(list).map(({ id }) => `${id}`) : []);
    const listed = new Set(prune ? plans.map(({ id }) => this.#keyOf(id)) : []);
    const newerOf = memoized((id) => times.of(id).filter(isNewer));
    // On a replay, the saved data that has loaded meanwhile may be newer.
    const saved = pendingWrites.get(this.#place.root)?.loading ? ledger.saved : undefined;
    const withLoaded = (newer: readonly Stamp[], id: unknown): readonly Stamp[] =>
      saved ? saved.loaded(list, id).filter(isNewer).reduce(withStamp, newer) : newer;
    const { complete } = times;
    /** Whether a newer list lacks a row. That list may have had another filter, so this is not sure. */
    const isUnlisted = (row: Dictionary, id: unknown): boolean =>
      !isWrite && !!sentAt && !!complete && complete.time > sentAt && complete.matches(row, id);
    let isSure = true;
    const doubt = (newer: readonly Stamp[]): void =>
      void (isSure &&= !isTooOld && !newer.some(isUnsure));

    const edit = (current: Dictionary[]): Dictionary[] => {
      const changed = new Map<number, Dictionary>();
      const added = new Map<unknown, Dictionary>();
      const removed: number[] = [];
      for (const plan of plans) {
        const { id, row, partial } = plan;
        const newer = withLoaded(plan.newer, id);
        const at = this.#find(current, id);
        const old = changed.get(at) ?? current[at] ?? added.get(id);
        const presence = lastPresenceOf(newer);
        if (!row) {
          if (at >= 0) removed.push(at);
        } else if (old) {
          const next = isTooOld ? old : mergedRow(old, row, newer, replace);
          if (
            isSure &&
            (isTooOld || newer.some(isUnsure)) &&
            mergedRow(next, row, [], replace) !== next
          ) {
            doubt(newer);
          }
          if (at >= 0) changed.set(at, next);
          else added.set(id, next);
        } else if (!partial) {
          doubt(newer);
          const isGone = presence ? !presence.fields : isTooOld && sentAt > 0;
          if (!presence && !startsOver && isUnlisted(row, id)) isSure = false;
          else if (!isGone) added.set(id, amendedRow(row, newer));
        }
      }
      for (const [at, row] of prune ? current.entries() : []) {
        const id = this.rows.index.idOf(row);
        if (listed.has(this.#keyOf(id)) || held.has(`${id}`) || !prune?.(row, id)) continue;
        const newer = withLoaded(newerOf(id), id);
        if (isTooOld || newer.length) doubt(newer);
        else removed.push(at);
      }
      const next = without(updated(current, changed, [...added.values()]), removed);
      return reply.orders ? this.#ordered(next, plans) : next;
    };

    const said = (): Touch[] => {
      const now = listIn<Dictionary>(this.#place.peek());
      return plans.map(({ id, row }) => ({
        list,
        id,
        fields: row,
        whole: replace,
        absent: !!row && this.#find(now, id) < 0,
      }));
    };
    const named = prune || reply.orders ? undefined : plans.map(({ id }) => id);
    const dating = { time, kind: isWrite ? 'call' : 'reply', patch } as const;
    this.#edit(reply, this.#textIds ? undefined : named, edit, dating, isTooOld ? () => [] : said);
    if (prune && !(complete && complete.time > time)) {
      this.times.complete = { time, matches: prune };
    }
    return isSure;
  }

  /** Puts the server's row in the place of a draft, as `upsert` with `inPlaceOf` does. Writes to the draft stay. */
  confirmDraft(draft: Dictionary, reply: Dictionary, sentAt: number): void {
    const [draftId, id] = [draft, reply].map(this.rows.index.idOf);
    // A list may have brought the new row already, and the user may have written to that.
    const newer = this.times.of(id).filter(({ kind, time }) => kind === 'write' && time > sentAt);
    const presence = lastPresenceOf(newer);
    const isGone = !!presence && !presence.fields;
    const row = amendedRow(reply, newer);
    const edit = (current: Dictionary[]): Dictionary[] => {
      const [at, twin] = [this.#find(current, draftId), this.#find(current, id)];
      if (at < 0 || isGone) {
        return without(
          current,
          [Math.max(at, twin)].filter((it) => it >= 0),
        );
      }
      const real = rebase(row, draft, current[at], { byKey: true }) as Dictionary;
      if (twin < 0 || twin === at) return updated(current, new Map([[at, real]]));
      return movedOver(updated(current, new Map([[twin, real]])), twin, at);
    };
    const dating = { time: this.ledger.clock.write(), kind: 'call' } as const;
    const said = (): Touch[] =>
      isGone ? [] : [{ list: this.path, id, fields: row, whole: true, added: true }];
    this.#edit({ cause: 'rename' }, [id, draftId], edit, dating, said);
  }

  #edit(
    { cause, verb }: Pick<Reply, 'cause' | 'verb'>,
    named: unknown[] | undefined,
    edit: Updater<Dictionary[]>,
    dating: Omit<Dated, 'touches'>,
    said: () => Touch[],
  ): void {
    const { rows } = this;
    const run = editing<Dictionary>((list) => rows.settle(list, edit(list)));
    let hasRun = false;
    const write = (): unknown =>
      this.#place.write({
        cause,
        verb,
        update(list, writeSet) {
          [hasRun, writeSet.axis, writeSet.named] = [true, rows, named];
          return run(list);
        },
      });
    const touches = (): Touch[] | undefined => (hasRun ? said() : undefined);
    // A task that this is part of must not change the cause.
    writeAs({ cause, ...(verb && { verb }) }, () =>
      this.ledger.dating({ ...dating, touches }, write),
    );
  }

  #ordered(list: Dictionary[], plans: readonly Incoming[]): Dictionary[] {
    const ranks = new Map(plans.map(({ id }, at) => [this.#keyOf(id), at]));
    const rankOf = (row: Dictionary): number =>
      ranks.get(this.#keyOf(this.rows.index.idOf(row))) ?? ranks.size;
    const isInOrder = list.every((row, at) => !at || rankOf(list[at - 1]) <= rankOf(row));
    return isInOrder ? list : [...list].sort((a, b) => rankOf(a) - rankOf(b));
  }

  #keyOf(id: unknown): unknown {
    return this.#textIds ? `${id}` : id;
  }

  #find(list: Dictionary[], id: unknown): number {
    const at = this.rows.index.find(list, id);
    if (at >= 0 || !this.#textIds) return at;
    const twin = typeof id === 'string' ? Number(id) : `${id}`;
    return `${twin}` === `${id}` ? this.rows.index.find(list, twin) : -1;
  }
}

/** The rows of a reply, with what the earlier stores have written since. */
function amendedRows({ rows, sentAt, inherited = [] }: Reply): readonly Incoming[] {
  if (!inherited.length) return rows;
  return rows.flatMap((given) => {
    const newer = inherited
      .flatMap((times) => times.of(given.id))
      .filter(({ time }) => time > sentAt);
    const presence = newer.filter(({ absent }) => !absent).at(-1);
    if (presence && !presence.fields) return [];
    return { ...given, row: given.row && amendedRow(given.row, newer) };
  });
}

function isUnsure({ kind, fields = {}, absent }: Stamp): boolean {
  return kind === 'unsure' || (!!absent && Object.values(fields).includes(UNKNOWN));
}

function memoized<R>(fn: (key: unknown) => R): (key: unknown) => R {
  const results = new Map<unknown, R>();
  return (key) => (results.has(key) ? results : results.set(key, fn(key))).get(key) as R;
}
