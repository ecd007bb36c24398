import type { Network } from './network';

type Key = IDBValidKey | IDBKeyRange;
type Records = [IDBValidKey, unknown][];

/** One IndexedDB database for several tabs. Its transactions take turns, and move only when the network lets them. */
export class Database {
  /** A store waits for the last save of an earlier app to the same database, which a closed tab never ends. */
  readonly name = crypto.randomUUID();
  records: Records = [];
  /** The unfinished transactions. Only the first runs. */
  readonly queue: Transaction[] = [];
  readonly #connections: { onclose?(): void }[] = [];

  /** A journal is made to fold once its entries weigh `room`. */
  constructor(
    readonly network: Network,
    readonly room: number,
  ) {}

  /** Ends the transactions of a tab that closes. One whose requests are all answered may still commit. */
  close(tab: number, commits: boolean) {
    for (const transaction of this.queue.filter((each) => each.tab === tab)) {
      transaction.end(commits && transaction.committing && transaction === this.queue[0]);
    }
  }

  /** Takes the place of `indexedDB`. The result puts it back. */
  install() {
    const open = () => {
      const result = {
        objectStoreNames: { contains: () => true },
        transaction: () => new Transaction(this),
        close: () => undefined,
      };
      const request = { result, onsuccess: () => undefined };
      this.#connections.push(result as object);
      queueMicrotask(() => request.onsuccess());
      return request;
    };
    const databases = async () => [
      { name: this.name },
      { name: `signal-store-journal:${this.name}` },
    ];
    Object.assign(indexedDB, { open, databases });
    return () => {
      for (const connection of this.#connections) connection.onclose?.();
      for (const method of ['open', 'databases']) Reflect.deleteProperty(indexedDB, method);
    };
  }
}

class Transaction {
  readonly tab: number;
  error?: Error;
  oncomplete?(): void;
  onabort?(): void;
  readonly #database: Database;
  readonly #requests: (() => () => void)[] = [];
  #records?: Records;
  /** The turn of the network in which it takes requests. */
  #activeIn: number;

  constructor(database: Database) {
    const { network, queue } = (this.#database = database);
    if (network.faultOf(network.current) === 'throw') throw new Error('blocked');
    [this.tab, this.#activeIn] = [network.current, network.turn];
    if (!network.isClosed(this.tab) && queue.push(this) === 1) this.#schedule();
  }

  objectStore() {
    const select = (key?: Key) => this.#records!.filter(([each]) => !key || matches(key, each));
    const without = (key: Key) => this.#records!.filter(([each]) => !matches(key, each));
    const put = (value: { room?: number }, key: IDBValidKey) => {
      if (value.room) value.room = Math.min(value.room, this.#database.room);
      this.#records = [...without(key), [key, value]];
      this.#records.sort(([a], [b]) => indexedDB.cmp(a, b));
    };
    return {
      transaction: this,
      get: (key: Key) => this.#request(() => select(key)[0]?.[1]),
      getAll: (key: Key) => this.#request(() => select(key).map(([, value]) => value)),
      getAllKeys: () => this.#request(() => select().map(([key]) => key)),
      put: (value: object, key: IDBValidKey) => this.#request(() => put(value, key)),
      delete: (key: Key) => this.#request(() => void (this.#records = without(key))),
    };
  }

  get committing() {
    return !!this.#records && !this.#requests.length;
  }

  abort() {
    this.end(false);
  }

  end(commits: boolean) {
    const { queue, network } = this.#database;
    const at = queue.indexOf(this);
    if (at < 0) return;
    if (commits) {
      this.#run();
      this.#database.records = this.#records!;
    }
    queue.splice(at, 1);
    network.deliver(this.tab, () => (commits ? this.oncomplete?.() : this.onabort?.()));
    if (!at && queue.length) queue[0].#schedule();
  }

  #request(work: () => unknown) {
    if (this.#activeIn !== this.#database.network.turn) {
      throw new TypeError('The transaction is not active');
    }
    const request: { result?: unknown; onsuccess?(): void } = {};
    this.#requests.push(() => {
      request.result = structuredClone(work());
      return () => request.onsuccess?.();
    });
    return request;
  }

  #run() {
    this.#records ??= this.#database.records;
    return this.#requests.splice(0).map((request) => request());
  }

  #schedule() {
    const { network, queue } = this.#database;
    network.deliver(this.tab, () => {
      if (queue[0] !== this) return;
      if (!this.#requests.length) {
        this.error = new Error('full');
        return this.end(network.faultOf(this.tab) !== 'reject');
      }
      this.#activeIn = network.turn;
      for (const answer of this.#run()) answer();
      this.#schedule();
    });
  }
}

function matches(key: Key, other: IDBValidKey) {
  return key instanceof IDBKeyRange ? key.includes(other) : indexedDB.cmp(key, other) === 0;
}
