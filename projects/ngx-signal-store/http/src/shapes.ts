import { SignalStoreError } from 'ngx-signal-store';

/** What the server has answered. An empty body is `null`. */
export interface RestReply {
  body: unknown;
  status: number;
}

/** Checks that replies hold rows. */
export class Shapes<T, Id> {
  constructor(
    readonly store: string,
    readonly idOf: (row: T) => Id,
  ) {}

  /** The body as a row, which must have the `expected` id if one is given. */
  row(body: unknown, expected?: Id): T {
    const id =
      typeof body === 'object' && body && !Array.isArray(body) ? this.idOf(body as T) : undefined;
    if (typeof id !== 'string' && typeof id !== 'number') throw this.#error('a row with an id');
    if (expected !== undefined && `${id}` !== `${expected}`) {
      throw this.#error(`the row ${expected}`);
    }
    return body as T;
  }

  /** The body as a list of rows. */
  rows({ body, status }: RestReply): T[] {
    if (status === 204) return [];
    if (
      Array.isArray(body) &&
      new Set(body.map((row) => this.idOf(this.row(row)))).size === body.length
    ) {
      return body;
    }
    throw this.#error('a list of rows with distinct ids');
  }

  #error(expected: string): SignalStoreError {
    return new SignalStoreError(
      'bad-reply',
      this.store,
      `Expected ${expected}. Check the url and id options, or set unwrap.`,
    );
  }
}
