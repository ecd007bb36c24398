import { untracked } from '@angular/core';
import {
  EntityId,
  EntityStore,
  ɵABSENT,
  ɵaddHooks,
  ɵattempt,
  ɵCAUSES,
  ɵCommit,
  ɵDiff,
  ɵdiff,
  ɵlayersOf,
  ɵPlace,
  ɵplaceOf,
  ɵshare,
  ɵstepsOf,
  ɵWrite,
  ɵwriteAs,
  ɵWriteSet,
} from 'ngx-signal-store';
import type { Subscription } from 'rxjs';
import type { Replies } from './replies';
import { WriteTimes } from './write-times';

/** A row as a reply has it. */
export type Row = Record<string, unknown>;

/** Writes replies into one list, without what has been written there since their requests started. */
export class RowWriter {
  readonly idOf: (row: unknown) => EntityId;

  readonly #place: ɵPlace;
  readonly #replies: Replies;
  readonly #times: WriteTimes;
  /** What each open optimistic write changes. It counts as made when its call ends. */
  readonly #open = new Map<ɵWrite, ɵDiff>();
  readonly #dropped = new WeakSet<ɵWrite>();

  constructor(place: ɵPlace, replies: Replies, lifetime: Subscription) {
    this.idOf = place.rules().idOf as (row: unknown) => EntityId;
    this.#place = place;
    this.#replies = replies;
    this.#times = new WriteTimes(() => replies.oldest());
    const record = (commit: ɵCommit): void => this.#record(commit);
    const replay = (write: ɵWrite, previous: unknown, state: unknown, dropped: boolean): void => {
      if (dropped) this.#dropped.add(write);
      else this.#dropped.delete(write);
      if (!dropped && this.#open.get(write)?.length === 0) {
        this.#open.set(write, this.#diff(previous, state));
      }
    };
    const restart = (): void => this.#times.clear();
    ɵaddHooks(place.root, { record, replay, restart }, lifetime);
    place.follow(restart, lifetime);
  }

  /**
   * Upserts rows as of a time. Doing so a second time changes nothing. Given the rows of the reply
   * before, it leaves out what is the same there, since that is as old as it was.
   */
  write(store: EntityStore<unknown>, rows: Row[], time: number, before: Row[] = []): void {
    const old = new Map(before.map((row) => [this.idOf(row), row]));
    const news = rows.flatMap((given) => {
      const id = this.idOf(given);
      const [previous, times] = [old.get(id), this.#times.get(id)];
      const row = ɵshare(previous, given);
      const removed = times?.removed !== undefined && (times.removed >= time || previous);
      if (row === previous || removed) return [];
      const current = untracked(store.item(id)) as Row | undefined;
      const isOld = (field: string): boolean =>
        (times?.fields.get(field) ?? -1) >= time || (!!previous && row[field] === previous[field]);
      const stale = Object.keys(row).filter(isOld);
      // A row that is not there must come whole.
      const partial = stale.length && (current || this.#isHidden(id));
      // Equal nested values keep their identity, so a row that has not changed is not rendered again.
      return [ɵshare(current, partial ? this.#without(row, stale, current) : row)];
    });
    if (!news.length) return;
    for (const row of news) this.#times.setFields(this.idOf(row), Object.keys(row), time);
    ɵwriteAs({ cause: 'reply', verb: 'reply' }, () =>
      EntityStore.prototype.upsert.call(store, news),
    );
    this.#measureIdleLayers();
  }

  /** A row without some fields. One that holds the id takes its current value instead. */
  #without(row: Row, fields: readonly string[], current = row): Row {
    for (const field of fields) {
      const rest = { ...row };
      delete rest[field];
      row = this.idOf(rest) === this.idOf(row) ? rest : { ...row, [field]: current[field] };
    }
    return row;
  }

  /** Whether an optimistic write has removed a row. */
  #isHidden(id: EntityId): boolean {
    const layers = ɵlayersOf(this.#place.root);
    const rows = layers && this.#place.get(layers.confirmed());
    return Array.isArray(rows) && rows.some((row) => this.idOf(row) === id);
  }

  /** An optimistic write to a row that had not loaded changes something only now. */
  #measureIdleLayers(): void {
    const layers = ɵlayersOf(this.#place.root);
    const idle = [...(layers?.optimistic.keys() ?? [])].filter(
      (write) => write.cause === 'set' && !this.#open.get(write)?.length,
    );
    const state = idle.length && layers?.confirmed();
    for (const write of idle) {
      this.#open.set(write, ɵattempt(() => this.#diff(state, write.update(state, {}))) ?? []);
    }
  }

  #record(commit: ɵCommit): void {
    const { cause } = commit.steps[0].write;
    if (cause === 'confirm') {
      for (const [write, edits] of this.#open) {
        if (ɵlayersOf(commit.root)?.optimistic.has(write)) continue;
        this.#open.delete(write);
        if (!this.#dropped.has(write)) this.#note(edits);
      }
    }
    for (const { write, writeSet, previous, state } of ɵstepsOf(commit)) {
      // A rollback or a first load makes no write of its own.
      if (ɵCAUSES[write.cause].replayed || write.cause === 'reply') continue;
      const edits = [...this.#diff(previous, state), ...this.#removals(write, writeSet)];
      if (ɵlayersOf(commit.root)?.optimistic.has(write)) this.#open.set(write, edits);
      else this.#note(edits);
    }
  }

  #note(edits: ɵDiff): void {
    this.#times.setEdits(edits, this.#replies.now());
  }

  /** A removal counts even for a row that has not loaded yet. */
  #removals({ cause, owner }: ɵWrite, writeSet: ɵWriteSet = {}): ɵDiff {
    const store = owner?.store as EntityStore<unknown>;
    if (cause !== 'remove' || ɵplaceOf(store).rules() !== this.#place.rules()) return [];
    while (writeSet.inner) writeSet = writeSet.inner;
    return writeSet.named?.map((id) => ({ path: [id], from: ɵABSENT, to: ɵABSENT })) ?? [];
  }

  #diff(previous: unknown, state: unknown): ɵDiff {
    const place = this.#place;
    return ɵdiff(place.get(previous) ?? [], place.get(state) ?? [], {
      ...place.rules(),
      atomic: false,
    });
  }
}
