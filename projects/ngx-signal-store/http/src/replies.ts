import { Updater, ɵasOutsideData } from 'ngx-signal-store';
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
    if ((this.#known.get(id)?.time ?? 0) > began) return;
    this.#known.set(id, { time: began });
    ɵasOutsideData(() => this.put(row));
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
    ɵasOutsideData(() => {
      if (kind === 'delete') this.#edit((rows) => rows.filter((old) => this.#idOf(old) !== id));
      else if (kind === 'patch') {
        this.#edit((rows) =>
          rows.map((old) => (this.#idOf(old) === id ? { ...old, ...row } : old)),
        );
      } else this.put(row as T);
    });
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
    for (const id of rows.map(this.#idOf)) if (!newer.has(id)) this.#known.set(id, { time: began });
    this.#listed = collection;
    const replace = (current: T[]): T[] => {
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
    };
    // The optimistic writes to another collection do not stay on top of this one.
    if (same) ɵasOutsideData(() => this.#edit(replace));
    else this.#edit(replace);
  }
}
