import { computed, Signal, untracked } from '@angular/core';
import type { Query } from '@tanstack/query-core';
import {
  EntityStore,
  SignalStoreError,
  ɵattempt,
  ɵepochOf,
  ɵlistSignal,
  ɵobjects,
  ɵparts,
  ɵPlace,
  ɵplaceOf,
  ɵreport,
} from 'ngx-signal-store';
import type { Queries } from './queries';
import type { Reply } from './replies';
import type { ReplyRow, RowWriter } from './row-writer';

/** The store that the rows of one query go into. */
export class Destination {
  readonly #writer: RowWriter;
  readonly #place: ɵPlace<unknown[]>;
  readonly #queries: Queries;
  readonly #store: EntityStore<unknown>;
  readonly #extract: (page: unknown) => unknown;
  readonly #pagesOf: (data: unknown) => unknown[];
  /** The last reply that was written. */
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
    this.#place = ɵplaceOf(store);
    this.#writer = queries.writerFor(this.#place);
    this.#queries = queries;
    this.#store = store;
    this.#pagesOf = pagesOf;
    this.#extract = extract;
  }

  /** The rows of one reply or page. Throws unless each has an id. */
  rowsOf(page: unknown): ReplyRow[] {
    const { idOf } = this.#writer;
    let cause: unknown;
    try {
      const rows = page === null ? [] : [this.#extract(page)].flat();
      if (rows.every((row) => ɵobjects.isRecord(row) && ɵparts.isId(idOf(row)))) {
        return rows as ReplyRow[];
      }
      if (rows.length === 1 && rows[0] === null) return [];
    } catch (error) {
      cause = error;
    }
    const advice = 'Expected rows with ids in the reply. Check the rows option of the query.';
    throw new SignalStoreError('bad-reply', this.#place.owner.name, advice, cause);
  }

  /** Writes the query's replies that are new. */
  write(query: Query): void {
    const replies = this.#queries.replies.of(query);
    const start = replies.indexOf(this.#last as Reply) + 1;
    if (start === replies.length || this.#isOutdated(query)) return;
    this.#last = replies.at(-1);
    try {
      const { idOf } = this.#writer;
      const verb = `reply ${query.queryHash}`;
      // What a later version has dropped is not written.
      const ids = new Set(this.#allRows(this.#last?.data).map(idOf));
      const rowsAt = (at: number): ReplyRow[] =>
        ɵattempt(() => this.#allRows(replies[at].data)) ?? [];
      for (let at = start; at < replies.length; at++) {
        const rows = rowsAt(at).filter((row) => ids.has(idOf(row)));
        this.#writer.write(
          this.#store,
          rows,
          { time: replies[at].time, verb },
          at ? rowsAt(at - 1) : [],
        );
      }
    } catch (error) {
      ɵreport(this.#place.root.injector, error);
    }
  }

  /** Starts the query afresh if its reply was meant for the store before a restart, as for another user. Tracked. */
  resetIfOutdated(query: Query): void {
    if (!this.#isOutdated(query)) return;
    untracked(
      () => void this.#queries.client.resetQueries({ predicate: (other) => other === query }),
    );
  }

  /** A signal of the store's current rows for some data. A row that is listed twice shows once. */
  rows(data: () => unknown): Signal<unknown[]> {
    const { idOf } = this.#writer;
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
      this.#place.root,
    );
  }

  /** Tracks the store's epoch. */
  #isOutdated(query: Query): boolean {
    const { root } = this.#place;
    ɵepochOf(root);
    return !!this.#queries.replies.since(query)?.restarted.has(root);
  }

  #allRows(data: unknown): ReplyRow[] {
    return data === undefined ? [] : this.#pagesOf(data).flatMap((page) => this.rowsOf(page));
  }
}
