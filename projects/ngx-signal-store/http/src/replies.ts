import type { Updater } from 'ngx-signal-store';
import { defer, finalize, Observable } from 'rxjs';

/** The requests that change a row. */
export type WriteKind = 'create' | 'put' | 'patch' | 'delete';

/** Puts replies into the rows. They can come in any order, so what is out of date is left out. */
export class Replies<T, Id> {
  readonly #idOf: (row: T) => Id;
  readonly #edit: (update: Updater<T[]>) => void;
  #now = 0;
  #reads = 0;
  /** The URL of the collection that the rows were last listed from. */
  #listed?: string;
  /** When and how each row was last learned of. Needed only while a read is open. */
  readonly #known = new Map<
    Id,
    { time: number; kind?: WriteKind; changes?: Partial<T>; collection?: string }
  >();
  /** The open writes whose optimistic result is on show. */
  readonly #optimistic = new Set<{ id: Id; kind: WriteKind }>();
  /** Replies that wait, because showing them would hide a later optimistic write. */
  readonly #withheld = new Map<Id, () => void>();

  constructor(idOf: (row: T) => Id, edit: (update: Updater<T[]>) => void) {
    this.#idOf = idOf;
    this.#edit = edit;
  }

  /** Runs a read, telling it when it began. */
  read<R>(request: (began: number) => Observable<R>): Observable<R> {
    return defer(() => {
      this.#reads++;
      return request(++this.#now).pipe(finalize(() => --this.#reads || this.#known.clear()));
    });
  }

  /** Runs a write whose optimistic result stands until it is answered. */
  whileOptimistic<R>(kind: WriteKind, id: Id, request: Observable<R>): Observable<R> {
    return defer(() => {
      const write = { id, kind };
      this.#optimistic.add(write);
      return request.pipe(
        finalize(() => {
          this.#optimistic.delete(write);
          if (this.#openWrites(id)) return;
          this.#withheld.get(id)?.();
          this.#withheld.delete(id);
        }),
      );
    });
  }

  /** Adds or replaces a row. */
  put(row: T): void {
    const id = this.#idOf(row);
    this.#edit((rows) =>
      rows.some((old) => this.#idOf(old) === id)
        ? rows.map((old) => (this.#idOf(old) === id ? row : old))
        : [...rows, row],
    );
  }

  /** Takes the reply to a `get`, unless the store has learned better since it began. */
  takeRead(row: T, began: number): void {
    const id = this.#idOf(row);
    if (this.#openWrites(id) || (this.#known.get(id)?.time ?? 0) > began) return;
    this.#known.set(id, { time: began });
    this.put(row);
  }

  /** Takes the reply to a write, unless the rows are by now those of another collection. */
  takeWrite(
    kind: WriteKind,
    given: Id | undefined,
    row: Partial<T> | undefined,
    collection: string,
  ): void {
    const id = given ?? (row && this.#idOf(row as T));
    if (id === undefined || collection !== (this.#listed ?? collection)) return;
    if (this.#reads) this.#known.set(id, { time: ++this.#now, kind, changes: row, collection });
    const before = this.#withheld.get(id);
    const apply = (): void => {
      before?.();
      if (kind === 'delete') this.#edit((rows) => rows.filter((old) => this.#idOf(old) !== id));
      else if (kind === 'patch') {
        this.#edit((rows) =>
          rows.map((old) => (this.#idOf(old) === id ? { ...old, ...row } : old)),
        );
      } else this.put(row as T);
    };
    this.#withheld.delete(id);
    // The write that is being answered is still open itself.
    if (this.#openWrites(id) > 1) this.#withheld.set(id, apply);
    else apply();
  }

  /** Takes the server's list, except for the rows that have changed, come or gone since it was asked for. */
  takeList(rows: T[], began: number, collection: string): void {
    const same = collection === (this.#listed ?? collection);
    const newer = new Map<Id, { kind?: WriteKind; changes?: Partial<T> }>(
      same
        ? [...this.#known].filter(
            ([, known]) => known.time > began && (known.collection ?? collection) === collection,
          )
        : [],
    );
    if (same) for (const write of this.#optimistic) newer.set(write.id, write);
    for (const id of rows.map(this.#idOf)) if (!newer.has(id)) this.#known.set(id, { time: began });
    this.#listed = collection;
    this.#edit((current) => {
      const ours = new Map(current.map((row) => [this.#idOf(row), row]));
      const listed = rows.flatMap((row) => {
        const id = this.#idOf(row);
        const news = newer.get(id);
        const own = ours.get(id);
        ours.delete(id);
        if (!news) return [row];
        if (own) return [own];
        return news.kind === 'delete' ? [] : [{ ...row, ...news.changes }];
      });
      return [
        ...listed,
        ...[...ours].flatMap(([id, row]) => (newer.get(id)?.kind === 'create' ? [row] : [])),
      ];
    });
  }

  #openWrites(id: Id): number {
    return [...this.#optimistic].filter((write) => write.id === id).length;
  }
}
