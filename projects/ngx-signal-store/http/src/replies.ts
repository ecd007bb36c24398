import { batch, ɵIncoming, ɵlifetimes, ɵReplyWriter } from 'ngx-signal-store';
import { defer, finalize, Observable, Subscription } from 'rxjs';

/** The requests that change a row. */
export type WriteKind = 'create' | 'put' | 'patch' | 'delete';

type Row = NonNullable<ɵIncoming['row']>;

/** Passes replies to the store's `ReplyWriter`, unless its rows are by then those of another collection. */
export class Replies<T, Id> {
  readonly #writer: ɵReplyWriter;
  /** When each open request was sent. */
  readonly #open = new Set<number>();
  /** The URL of the collection that the rows were last listed from, and since when. */
  #listed?: { collection: string; since: number };
  /** The collections that were written to before any was listed. */
  readonly #written = new Set<string>();
  /** The collection that `find` has last asked for, and the replies to its writes that came before its list. */
  #awaited?: { collection: string; writes: (() => void)[] };

  constructor(writer: ɵReplyWriter, lifetime: Subscription) {
    this.#writer = writer;
    const oldest = (): number => this.#open.values().next().value ?? Infinity;
    ɵlifetimes.register(this.#writer.ledger.clock.sources, oldest, lifetime);
  }

  /** Runs a request, telling it when it was sent. */
  send<R>(request: (sentAt: number) => Observable<R>): Observable<R> {
    return defer(() => {
      const sentAt = this.#writer.ledger.clock.request();
      this.#open.add(sentAt);
      // Its reply is written just after it has completed.
      return request(sentAt).pipe(finalize(() => queueMicrotask(() => this.#open.delete(sentAt))));
    });
  }

  /** Whether the rows are those of a collection, as far as is known. */
  shows(collection: string): boolean {
    return collection === (this.#listed?.collection ?? collection);
  }

  /** Takes note that the list of a collection is being asked for. */
  expectList(collection: string): void {
    this.#awaited = { collection, writes: [] };
  }

  /** Takes the reply to a `get`. Returns `false` if it should be fetched again. */
  takeRead(row: T, sentAt: number, collection: string): boolean {
    if (!this.shows(collection) && (this.#listed?.since ?? 0) > sentAt) return true;
    return this.#writer.write({
      rows: [this.#incoming(row)],
      sentAt,
      replace: true,
      cause: 'result',
    });
  }

  /** Takes the reply to a write. */
  takeWrite(
    kind: WriteKind,
    given: Id | undefined,
    row: Partial<T> | undefined,
    sentAt: number,
    collection: string,
    body?: object,
  ): void {
    const id = given ?? (row && this.#incoming(row).id);
    if (id === undefined) return;
    if (!this.shows(collection)) {
      const again = (): void => this.takeWrite(kind, given, row, sentAt, collection, body);
      if (this.#awaited?.collection === collection) this.#awaited.writes.push(again);
      return;
    }
    if (!this.#listed) this.#written.add(collection);
    const partial = kind === 'patch';
    const rows = [{ id, row: kind === 'delete' ? undefined : ((row ?? {}) as Row), partial }];
    const patched = partial ? Object.keys(body ?? {}) : undefined;
    this.#writer.write({
      rows,
      sentAt,
      isWrite: true,
      patched,
      replace: !partial,
      cause: 'result',
    });
  }

  /** Gives a function that puts the server's row in the place of a draft. It returns `false` if the draft must go instead. */
  expect(draft: T, collection: string): (row: T, sentAt: number) => boolean {
    const listed = this.#listed;
    return (row, sentAt) => {
      const shows = this.shows(collection);
      // The draft has gone with the rows that another collection replaced.
      if (!shows || (listed && listed !== this.#listed)) {
        this.takeWrite('create', undefined, row, sentAt, collection);
      } else this.#writer.confirmDraft(draft as Row, row as Row, sentAt);
      return shows;
    };
  }

  /** Forgets which collection the rows are from, as the next user's may be another. */
  restart(): void {
    this.#listed = this.#awaited = undefined;
    this.#written.clear();
  }

  /** Takes the server's list. Returns `false` if it should be fetched again. */
  takeList(rows: T[], sentAt: number, collection: string): boolean {
    const writes = this.#awaited?.writes.splice(0) ?? [];
    if (!writes.length) return this.#writeList(rows, sentAt, collection);
    let isSure = true;
    batch(() => {
      isSure = this.#writeList(rows, sentAt, collection);
      for (const write of writes) write();
    });
    return isSure;
  }

  #writeList(rows: T[], sentAt: number, collection: string): boolean {
    const same = this.shows(collection);
    const startsOver = !same || [...this.#written].some((other) => other !== collection);
    this.#written.clear();
    if (this.#listed?.collection !== collection) {
      this.#listed = { collection, since: this.#writer.ledger.clock.request() };
    }
    return this.#writer.write({
      rows: rows.map((row) => this.#incoming(row)),
      sentAt,
      replace: true,
      prune: () => true,
      orders: true,
      startsOver,
      // The optimistic writes to another collection do not stay on top of this one.
      cause: same ? 'result' : 'update',
    });
  }

  #incoming(row: Partial<T>): ɵIncoming {
    return { id: this.#writer.rows.index.idOf(row as Row), row: row as Row };
  }
}
