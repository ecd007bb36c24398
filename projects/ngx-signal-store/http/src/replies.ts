import { Updater, ɵrebase, ɵwriteAs } from 'ngx-signal-store';
import { defer, finalize, Observable } from 'rxjs';

/** The requests that change a row. */
export type WriteKind = 'create' | 'put' | 'patch' | 'delete';

/** When and how a row was last learned of. */
interface News<T> {
  time: number;
  kind?: WriteKind;
  changes?: Partial<T>;
  collection?: string;
}

/**
 * Puts replies into the rows. They can come in any order, so what is out of date is left out.
 * Ids compare as text, because `3` and `'3'` have the same URL.
 */
export class Replies<T, Id> {
  readonly #idOf: (row: T) => Id;
  readonly #edit: (update: Updater<T[]>) => void;
  readonly #keyOf = (row: T): string => `${this.#idOf(row)}`;
  #now = 0;
  #reads = 0;
  /** The URL of the collection that the rows were last listed from, and since when. */
  #listed?: { collection: string; since: number };
  /** By id. It is needed only while a read is open. */
  readonly #known = new Map<string, News<T>>();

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

  /** Whether the rows are those of a collection, as far as is known. */
  shows(collection: string): boolean {
    return collection === (this.#listed?.collection ?? collection);
  }

  /** Adds or replaces a row. */
  put(row: T): void {
    const key = this.#keyOf(row);
    this.#edit((rows) =>
      rows.some((old) => this.#keyOf(old) === key)
        ? rows.map((old) => (this.#keyOf(old) === key ? row : old))
        : [...rows, row],
    );
  }

  /** Takes the reply to a `get`, unless the store has learned better, or moved on, since it began. */
  takeRead(row: T, began: number, collection: string): void {
    const key = this.#keyOf(row);
    if ((this.#known.get(key)?.time ?? 0) > began) return;
    if (!this.shows(collection) && (this.#listed?.since ?? 0) > began) return;
    this.#known.set(key, { time: began });
    asResult(() => this.put(row));
  }

  /** Takes the reply to a write, unless the rows are by now those of another collection. */
  takeWrite(
    kind: WriteKind,
    given: Id | undefined,
    row: Partial<T> | undefined,
    collection: string,
  ): void {
    const id = given ?? (row && this.#idOf(row as T));
    if (id === undefined || !this.shows(collection)) return;
    const key = `${id}`;
    this.#learn(key, { kind, changes: row, collection });
    asResult(() => {
      if (kind === 'delete') this.#edit((rows) => rows.filter((old) => this.#keyOf(old) !== key));
      else if (kind === 'patch') {
        this.#edit((rows) =>
          rows.map((old) => (this.#keyOf(old) === key ? { ...old, ...row } : old)),
        );
      } else this.put(row as T);
    });
  }

  /** Gives a function that puts the server's row in the place of a draft. Writes to the draft stay. */
  expect(draft: T, collection: string): (row: T) => void {
    const listed = this.#listed;
    return (row) => {
      const [draftKey, key] = [draft, row].map(this.#keyOf);
      const shown = this.shows(collection);
      // The draft has gone with the rows that another collection replaced.
      if (shown && listed && listed !== this.#listed) {
        return this.takeWrite('create', undefined, row, collection);
      }
      if (shown) this.#learn(key, { kind: 'create', changes: row, collection });
      const replace = (old: T): T[] => {
        if (this.#keyOf(old) === draftKey) {
          return shown ? [ɵrebase(row, draft, old, { byKey: true }) as T] : [];
        }
        // A list may have brought the new row already.
        return shown && this.#keyOf(old) === key ? [] : [old];
      };
      // As an undo step, it could bring the draft id back.
      ɵwriteAs({ cause: 'rename' }, () => this.#edit((rows) => rows.flatMap(replace)));
    };
  }

  /** Forgets which collection the rows are from, as the next user's may be another. */
  restart(): void {
    this.#listed = undefined;
    this.#known.clear();
  }

  /** Takes the server's list, except for the rows that have changed, come or gone since it was asked for. */
  takeList(rows: T[], began: number, collection: string): void {
    const same = this.shows(collection);
    const isNewer = ([, news]: [string, News<T>]): boolean =>
      same && news.time > began && (news.collection ?? collection) === collection;
    const newer = new Map([...this.#known].filter(isNewer));
    for (const key of rows.map(this.#keyOf)) {
      if (!newer.has(key)) this.#known.set(key, { time: began });
    }
    if (this.#listed?.collection !== collection) this.#listed = { collection, since: ++this.#now };
    const replace = (current: T[]): T[] => {
      const ours = new Map(current.map((row) => [this.#keyOf(row), row]));
      const listed = rows.flatMap((row) => {
        const key = this.#keyOf(row);
        const news = newer.get(key);
        const own = ours.get(key);
        ours.delete(key);
        if (!news) return [row];
        if (own) return [own];
        return news.kind === 'delete' ? [] : [{ ...row, ...news.changes }];
      });
      return [
        ...listed,
        ...[...ours].flatMap(([key, row]) => (newer.get(key)?.kind === 'create' ? [row] : [])),
      ];
    };
    // The optimistic writes to another collection do not stay on top of this one.
    if (same) asResult(() => this.#edit(replace));
    else this.#edit(replace);
  }

  #learn(key: string, news: Omit<News<T>, 'time'>): void {
    if (this.#reads) this.#known.set(key, { ...news, time: ++this.#now });
  }
}

function asResult(fn: () => void): void {
  ɵwriteAs({ cause: 'result' }, fn);
}
