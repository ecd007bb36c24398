import { signal, untracked } from '@angular/core';
import type { Query } from '@tanstack/query-core';
import {
  EntityId,
  EntityStore,
  ɵaddHooks,
  ɵCommit,
  ɵdiff,
  ɵisOptimistic,
  ɵmarkWrites,
  ɵPlace,
  ɵplaceOf,
  ɵshare,
  ɵstepsOf,
  ɵWrite,
} from 'ngx-signal-store';
import type { Replies, Reply } from './replies';
import { WriteTimes } from './write-times';

/** A row as a reply has it. */
export type Row = Record<string, unknown>;

/** Writes replies into one store, without what has been written there since their requests started. */
export class RowWriter {
  /** When the store last restarted. A reply from before then was meant for another user. */
  readonly restarted = signal(0);
  readonly place: ɵPlace<unknown[]>;
  readonly idOf: (row: unknown) => EntityId;

  readonly #store: EntityStore<unknown>;
  readonly #replies: Replies;
  readonly #times: WriteTimes;
  /** The last reply of each query that was written. */
  readonly #written = new WeakMap<Query, Reply>();
  /** For each open optimistic write, how to take note of it. It counts as made when its call ends. */
  readonly #onConfirm = new WeakMap<ɵWrite, () => void>();

  constructor(store: EntityStore<unknown>, replies: Replies) {
    const place = (this.place = ɵplaceOf(store));
    this.idOf = place.rules().idOf as (row: unknown) => EntityId;
    this.#store = store;
    this.#replies = replies;
    this.#times = new WriteTimes(() => replies.oldest());
    const record = (commit: ɵCommit): void => this.#record(commit);
    const confirm = (writes: Iterable<ɵWrite>): void => {
      for (const write of writes) this.#onConfirm.get(write)?.();
    };
    const restart = (): void => {
      this.#times.clear();
      untracked(() => this.restarted.set(replies.now()));
    };
    ɵaddHooks(
      place.root,
      { record, idle: record, offscreen: record, confirm, restart },
      place.owner.lifetime,
    );
  }

  /** Writes a query's reply. What the store has had from it before changes nothing. */
  write(query: Query, reply: Reply, rowsOf: (data: unknown) => Row[], isNewReader: boolean): void {
    const base = reply.base ?? reply;
    const last = this.#written.get(query);
    const known = last && (last.base ?? last) === base ? last : undefined;
    this.#written.set(query, reply);
    // Another reader of the same query may take other rows out of it.
    if (!known || isNewReader) this.#upsert(rowsOf(base.data), base.time);
    const before = known ?? base;
    if (before !== reply)
      this.#upsert(this.#changes(rowsOf(before.data), rowsOf(reply.data)), reply.time);
  }

  /** What is new in some rows. The rest is as old as before, and must not undo later writes. */
  #changes(before: Row[], after: Row[]): Row[] {
    const old = new Map(before.map((row) => [this.idOf(row), row]));
    return after.flatMap((row) => {
      const previous = old.get(this.idOf(row));
      if (!previous) return [row];
      const shared = ɵshare(previous, row);
      const gone = this.#times.get(this.idOf(row))?.removed !== undefined;
      return shared === previous || gone
        ? []
        : [this.#without(shared, (field) => shared[field] === previous[field])];
    });
  }

  #upsert(rows: Row[], time: number): void {
    if (time < this.restarted()) return;
    const fresh = rows.flatMap((row) => {
      const times = this.#times.get(this.idOf(row));
      if (!times || times.latest < time) return [row];
      if ((times.removed ?? -1) >= time) return [];
      return [this.#without(row, (field) => (times.fields.get(field) ?? -1) >= time)];
    });
    for (const row of fresh) this.#times.setFields(this.idOf(row), Object.keys(row), time);
    // Equal nested values keep their identity, so a row that has not changed is not rendered again.
    const shared = fresh.map((row) => ɵshare(this.#store.item(this.idOf(row))(), row));
    if (!shared.length) return;
    ɵmarkWrites({ origin: 'server', verb: 'reply', outside: true, background: true }, () =>
      EntityStore.prototype.upsert.call(this.#store, shared),
    );
  }

  /** A row without some fields. Those that make its id stay. */
  #without(row: Row, drops: (field: string) => boolean): Row {
    for (const field of Object.keys(row).filter(drops)) {
      const rest = { ...row };
      delete rest[field];
      if (this.idOf(rest) === this.idOf(row)) row = rest;
    }
    return row;
  }

  #record(commit: ɵCommit): void {
    const { place } = this;
    for (const { write, previous, state } of ɵstepsOf(commit)) {
      const own = write.owner === place.owner;
      // A rollback or a first load makes no write of its own.
      if (write.replayed || (own && write.origin === 'server')) continue;
      const edits = ɵdiff(place.get(previous), place.get(state), place.rules());
      const note = (): void => {
        const time = this.#replies.now();
        this.#times.setEdits(edits, time);
        // The row may not have been loaded yet.
        if (own) write.removes?.forEach((id) => this.#times.setRemoved(id, time));
      };
      if (ɵisOptimistic(place.root, write)) this.#onConfirm.set(write, note);
      else note();
    }
  }
}
