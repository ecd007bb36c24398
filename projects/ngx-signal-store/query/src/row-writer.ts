import { untracked } from '@angular/core';
import {
  EntityId,
  EntityStore,
  ɵaddHooks,
  ɵattempt,
  ɵCommit,
  ɵDiff,
  ɵeditsOf,
  ɵlayersOf,
  ɵonEpochEnd,
  ɵparts,
  ɵPlace,
  ɵplaceOf,
  ɵScope,
  ɵshare,
  ɵWrite,
  ɵwriteAs,
} from 'ngx-signal-store';
import type { Subscription } from 'rxjs';
import type { Replies } from './replies';
import { WriteTimes } from './write-times';

/** A row as a reply has it. */
export type ReplyRow = Record<string, unknown>;

/** Writes replies into one list, without what has been written there since their requests started. */
export class RowWriter {
  readonly idOf: (row: unknown) => EntityId;

  readonly #place: ɵPlace;
  readonly #scope: ɵScope;
  readonly #replies: Replies;
  readonly #times: WriteTimes;
  /** What each write changes in the list. */
  readonly #edits = new WeakMap<ɵWrite, ɵDiff>();
  /** The optimistic writes whose calls were open when last looked at. Such a write counts as made when its call succeeds. */
  readonly #open = new Set<ɵWrite>();

  constructor(place: ɵPlace, replies: Replies, lifetime: Subscription) {
    this.idOf = place.rules().idOf as (row: unknown) => EntityId;
    this.#place = place;
    this.#scope = new ɵScope(place);
    this.#replies = replies;
    this.#times = new WriteTimes(() => replies.oldest());
    const record = (commit: ɵCommit): void => this.#record(commit);
    const run = (commit: ɵCommit): void => this.#measure(commit);
    const restart = (): void => (this.#times.clear(), this.#open.clear());
    ɵaddHooks(place.root, { run, record }, lifetime);
    ɵonEpochEnd(place.root, restart, lifetime);
    place.follow(restart, lifetime);
  }

  /**
   * Upserts rows as of a time. Doing so a second time changes nothing. Given the rows of the reply
   * before, it leaves out what is the same there, since that is as old as it was.
   */
  write(
    store: EntityStore<unknown>,
    rows: ReplyRow[],
    { time, verb }: { time: number; verb: string },
    before: ReplyRow[] = [],
  ): void {
    const old = new Map(before.map((row) => [this.idOf(row), row]));
    const news = rows.flatMap((given) => {
      const id = this.idOf(given);
      const [previous, times] = [old.get(id), this.#times.get(id)];
      const row = ɵshare(previous, given);
      const removed = times?.removed !== undefined && (times.removed >= time || previous);
      if (row === previous || removed) return [];
      const current = untracked(store.item(id)) as ReplyRow | undefined;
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
    ɵwriteAs({ cause: 'reply', verb }, () => EntityStore.prototype.upsert.call(store, news));
    this.#measureIdleLayers();
  }

  /** A row without some fields. One that holds the id takes its current value instead. */
  #without(row: ReplyRow, fields: readonly string[], current = row): ReplyRow {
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
    const rows = layers && this.#place.get(layers.confirmed);
    return Array.isArray(rows) && rows.some((row) => this.idOf(row) === id);
  }

  /** An optimistic write to a row that had not loaded changes something only now. */
  #measureIdleLayers(): void {
    const { root } = this.#place;
    for (const write of this.#open) {
      if (write.cause !== 'set' || this.#edits.get(write)?.length) continue;
      const previous = ɵlayersOf(root)?.confirmed;
      const edits = ɵattempt(() =>
        this.#editsOf({ root, operations: [], previous, state: write.update(previous, {}) }),
      );
      this.#edits.set(write, edits ?? []);
    }
  }

  #measure(commit: ɵCommit): void {
    const [{ write, writeSet }] = commit.operations;
    // A rollback or a first load makes no write of its own.
    if (commit.branch || ['reply', 'rollback', 'load'].includes(write.cause)) return;
    const edits = [...this.#editsOf(commit), ...this.#removals(write, writeSet)];
    if (edits.length || !this.#open.has(write)) this.#edits.set(write, edits);
  }

  #record({ root, operations }: ɵCommit): void {
    const open = ɵlayersOf(root)?.open;
    for (const { write } of operations) {
      if (open?.has(write)) this.#open.add(write);
      else this.#note(write);
    }
    const { cause } = operations[0].write;
    if (cause !== 'confirm' && cause !== 'rollback') return;
    for (const write of this.#open) {
      if (!open?.has(write) && this.#open.delete(write) && cause === 'confirm') this.#note(write);
    }
  }

  #note(write: ɵWrite): void {
    this.#times.setEdits(this.#edits.get(write) ?? [], this.#replies.now());
  }

  /** A removal counts even for a row that has not loaded yet. */
  #removals({ cause, owner }: ɵWrite, writeSet: Parameters<ɵWrite['update']>[1]): ɵDiff {
    const store = owner?.store as EntityStore<unknown>;
    if (cause !== 'remove' || ɵplaceOf(store).rules() !== this.#place.rules()) return [];
    while (writeSet.inner) writeSet = writeSet.inner;
    return (
      writeSet.named?.map((id) => ({ path: [id], from: ɵparts.ABSENT, to: ɵparts.ABSENT })) ?? []
    );
  }

  #editsOf(commit: ɵCommit): ɵDiff {
    const place = this.#place;
    const rules = place.rules();
    return ɵeditsOf(commit, {
      path: this.#scope.path,
      get: (state) => place.get(state),
      rules: () => (rules.atomic ? { ...rules, atomic: false } : rules),
    });
  }
}
