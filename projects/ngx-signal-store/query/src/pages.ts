import { SignalStoreError, ɵobjects, ɵparts } from 'ngx-signal-store';

/** A row as a reply has it. */
export type ReplyRow = Record<PropertyKey, unknown>;

/** Takes the rows out of a query's data. The data of a query that is not infinite is one page. */
export class Pages {
  readonly #rows = new WeakMap<object, readonly ReplyRow[]>();

  constructor(
    readonly store: string,
    readonly idOf: (row: ReplyRow) => unknown,
    readonly paged: boolean,
    readonly extract: (page: unknown) => unknown = (page) => page,
  ) {}

  /** The pages of some data. */
  of(data: unknown): readonly unknown[] {
    if (data === undefined) return [];
    return this.paged ? (data as { pages: unknown[] }).pages : [data];
  }

  /** The rows of one page. Throws unless each has an id. */
  rowsOf(page: unknown): readonly ReplyRow[] {
    if (typeof page !== 'object' || !page) return this.#read(page);
    if (!this.#rows.has(page)) this.#rows.set(page, this.#read(page));
    return this.#rows.get(page) as ReplyRow[];
  }

  #read(page: unknown): ReplyRow[] {
    let cause: unknown;
    try {
      const rows = page === null ? [] : [this.extract(page)].flat();
      if (rows.every((row) => ɵobjects.isRecord(row) && ɵparts.isId(this.idOf(row)))) {
        return rows as ReplyRow[];
      }
      if (rows.length === 1 && rows[0] === null) return [];
    } catch (error) {
      cause = error;
    }
    const advice = 'Expected rows with ids in the reply. Check the rows option of the query.';
    throw new SignalStoreError('bad-reply', this.store, advice, cause);
  }
}
