import { defer, finalize, Observable } from 'rxjs';

/** Tells which rows of an answer are already out of date, because answers can come in any order. */
export class Freshness<Id> {
  #now = 0;
  #reads = 0;
  /** When each row was last known to be as the server has it. Needed only while a read is open. */
  readonly #known = new Map<Id, number>();
  readonly #writes: Id[] = [];

  /** Runs a read, telling it when it began. */
  read<T>(request: (began: number) => Observable<T>): Observable<T> {
    return defer(() => {
      this.#reads++;
      return defer(() => request(++this.#now)).pipe(
        finalize(() => --this.#reads || this.#known.clear()),
      );
    });
  }

  /** Runs a write whose optimistic result stands until it is answered. */
  write<T>(id: Id, request: Observable<T>): Observable<T> {
    return defer(() => {
      this.#writes.push(id);
      return request.pipe(finalize(() => this.#writes.splice(this.#writes.indexOf(id), 1)));
    });
  }

  /** Whether a write besides the one just answered is open for a row. */
  hasLaterWrite(id: Id): boolean {
    return this.#writes.indexOf(id) !== this.#writes.lastIndexOf(id);
  }

  /** Notes that a row is as the server had it at a time. Default: now. */
  learn(id: Id, time = ++this.#now): void {
    if (this.#reads) this.#known.set(id, Math.max(time, this.#known.get(id) ?? 0));
  }

  /** The rows of which the store knows better than a read that began at a time. */
  newerThan(time: number): Set<Id> {
    return new Set([
      ...this.#writes,
      ...[...this.#known].flatMap(([id, known]) => (known > time ? [id] : [])),
    ]);
  }
}
