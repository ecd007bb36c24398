import { SignalStoreError } from 'ngx-signal-store';

/** The ids that rows have until the server has given them real ones. */
export class Drafts<T, Id> {
  readonly #idOf: (row: T) => Id;
  readonly #nextId: () => Id;
  readonly #field: PropertyKey;
  /** The real id of each draft id, as text, once it is known. A page may use a draft id long after. */
  readonly #real = new Map<string, Id | undefined>();

  constructor(store: string, idOf: (row: T) => Id, nextId: () => Id) {
    this.#idOf = idOf;
    this.#nextId = nextId;
    // The `id` option is a function. A row that answers each key with itself tells which one it reads.
    this.#field = idOf(new Proxy({}, { get: (_, key) => key }) as T) as PropertyKey;
    if (idOf({ [this.#field]: 0 } as T) !== 0) {
      throw new SignalStoreError(
        'bad-argument',
        store,
        'draftId needs an id option that reads one field.',
      );
    }
  }

  /** The row to show for a body. It gets a draft id, unless it has an id. */
  create(body: Partial<T>): T {
    if (this.#idOf(body as T) !== undefined) return body as T;
    const id = this.#nextId();
    this.#real.set(`${id}`, undefined);
    return { ...body, [this.#field]: id } as T;
  }

  /** Takes note of the server's row for a draft. */
  confirm(draft: T, row: T): void {
    const key = `${this.#idOf(draft)}`;
    if (this.#real.has(key)) this.#real.set(key, this.#idOf(row));
  }

  /** Whether an id is that of a draft which the server has not confirmed. */
  isOpen(id: Id | undefined): boolean {
    return this.#real.has(`${id}`) && this.#real.get(`${id}`) === undefined;
  }

  /** The real id for a confirmed draft's. Any other id stays as it is. */
  idFor<Given extends Id | undefined>(id: Given): Given {
    return (this.#real.get(`${id}`) as Given) ?? id;
  }

  /** A body without a draft id. It has the real id instead, if there is one. */
  bodyFor<Body extends Partial<T> | undefined>(body: Body): Body {
    const key = body && `${this.#idOf(body as T)}`;
    return key && this.#real.has(key) ? { ...body, [this.#field]: this.#real.get(key) } : body;
  }
}
