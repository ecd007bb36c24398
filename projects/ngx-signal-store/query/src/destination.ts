import { computed, Signal, untracked } from '@angular/core';
import type { Query } from '@tanstack/query-core';
import {
  EntityStore,
  SignalStoreError,
  ɵattempt,
  ɵisId,
  ɵisRecord,
  ɵlistSignal,
  ɵreport,
} from 'ngx-signal-store';
import type { Queries } from './queries';
import type { Reply } from './replies';
import type { Row, RowWriter } from './row-writer';

/** The store that the rows of one query go into. */
export class Destination {
  readonly writer: RowWriter;
  readonly #queries: Queries;
  readonly #store: EntityStore<unknown>;
  readonly #extract: (page: unknown) => unknown;
  readonly #pagesOf: (data: unknown) => unknown[];
  #last?: Reply;

  constructor(
    queries: Queries,
    store: EntityStore<unknown>,
    pagesOf: (data: unknown) => unknown[],
    extract: (page: unknown) => unknown = (page) => page,
  ) {
    if (!(store instanceof EntityStore)) {
      throw new SignalStoreError(
        'bad-argument',
        'storeQuery',
        'The into option must be an EntityStore.',
      );
    }
    this.writer = queries.writerFor(store);
    this.#queries = queries;
    this.#store = store;
    this.#pagesOf = pagesOf;
    this.#extract = extract;
  }

  /** The rows of one reply or page. Throws unless each has an id. */
  rowsOf(page: unknown): Row[] {
    const { idOf, place } = this.writer;
    let cause: unknown;
    try {
      const rows = page === null ? [] : [this.#extract(page)].flat();
      if (rows.every((row) => ɵisRecord(row) && ɵisId(idOf(row)))) return rows as Row[];
      if (rows.length === 1 && rows[0] === null) return [];
    } catch (error) {
      cause = error;
    }
    const advice = 'Expected rows with ids in the reply. Check the rows option of the query.';
    throw new SignalStoreError('bad-reply', place.owner.name, advice, cause);
  }

  /** Writes the query's reply, if it is new. */
  write(query: Query): void {
    const [last, reply] = [this.#last, this.#queries.replies.of(query)];
    if (!reply || reply === last) return;
    this.#last = reply;
    const isNewReader = (last?.base ?? last) !== (reply.base ?? reply);
    try {
      this.writer.write(query, reply, (data) => this.#allRows(data), isNewReader);
    } catch (error) {
      ɵreport(this.writer.place.root.injector, error);
    }
  }

  /** Fetches again if the query's reply is from before the store restarted, as for another user. */
  refreshAfterRestart(query: Query): void {
    if (this.#queries.replies.newest(query) >= this.writer.restarted()) return;
    untracked(() => {
      void query.cancel({ revert: true });
      void this.#queries.client.invalidateQueries({ predicate: (other) => other === query });
    });
  }

  /** A signal of the store's current rows for some data. A row that is listed twice shows once. */
  rows(data: () => unknown): Signal<unknown[]> {
    const { idOf, place } = this.writer;
    const current = computed(() => ɵattempt(data));
    const ids = ɵlistSignal(() => [
      ...new Set(ɵattempt(() => this.#allRows(current()))?.map(idOf)),
    ]);
    const slices = computed(() => ids().map((id) => this.#store.item(id)));
    return ɵlistSignal(
      () =>
        slices()
          .map((slice) => slice())
          .filter((row) => row !== undefined),
      place.root,
    );
  }

  #allRows(data: unknown): Row[] {
    return data === undefined ? [] : this.#pagesOf(data).flatMap((page) => this.rowsOf(page));
  }
}
