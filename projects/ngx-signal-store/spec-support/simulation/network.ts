import { StateStorage } from 'ngx-signal-store';
import { idbJournal } from 'ngx-signal-store/idb';
import { Database } from './database';
import { Pages } from './pages';

/** A way in which a storage call goes wrong. */
export type Fault = 'throw' | 'reject' | 'hang';

const START = 1_800_000_000_000;

/** Waits until the microtasks that a storage call sets off have run. */
export async function settle(turns = 40) {
  for (let turn = 0; turn < turns; turn++) await Promise.resolve();
}

/**
 * A storage and a `BroadcastChannel` for several tabs, in which nothing happens until a test lets
 * it. Each lane keeps its order, and the test picks the lane.
 */
export class Network {
  readonly items = new Map<string, string>();
  /** The tab whose code is running. */
  current = 0;
  /** Grows with each task that a tab runs. */
  turn = 0;
  /** How many microtasks a task may set off. */
  microtasks = 40;
  readonly pages = new Pages(this);
  readonly #database: Database;
  #time = START;
  readonly #lanes = new Map<string, (() => void)[]>();
  readonly #channels = new Set<{
    tab: number;
    name: string;
    onmessage?: (event: object) => void;
  }>();
  readonly #caches = new Map<number, { items: Map<string, string>; unsent: string[] }>();
  /** How the storage of each tab misbehaves at the moment. */
  readonly #faults = new Map<number, { kind: Fault; hanging: (() => void)[] }>();
  readonly #closed = new Set<number>();

  /** `'cached'` answers at once from a copy in each tab, as local storage does in Chromium. */
  constructor(
    readonly kind: 'cached' | 'slow' | 'journal',
    room = Infinity,
  ) {
    this.#database = new Database(this, room);
  }

  get idle() {
    return !this.#moving.length;
  }

  /** With a journal, a tab that hangs is frozen as a whole, and keeps any transaction open. */
  get #moving() {
    const isFrozen = (name: string) =>
      this.kind === 'journal' && this.faultOf(parseInt(name)) === 'hang';
    return [...this.#lanes].filter(([name]) => !isFrozen(name));
  }

  /** Starts a task in a tab. */
  enter(tab: number) {
    if (this.kind === 'journal') this.pages.announceKeys();
    this.current = tab;
    this.turn++;
  }

  /** Lets one thing happen. */
  async step(choice: number) {
    if (this.idle) return;
    const moving = this.#moving;
    const [name, lane] = moving[choice % moving.length];
    const job = lane.shift()!;
    if (!lane.length) this.#lanes.delete(name);
    this.enter(parseInt(name));
    job();
    await settle(this.microtasks);
    this.enter(this.current);
  }

  /** From now on the tab hears nothing and starts nothing. What it has sent still arrives. */
  close(tab: number, commits: boolean) {
    this.#closed.add(tab);
    this.#faults.delete(tab);
    this.#database.close(tab, commits);
  }

  isClosed(tab: number) {
    return this.#closed.has(tab);
  }

  faultOf(tab: number) {
    return this.#faults.get(tab)?.kind;
  }

  /** Lets a tab run a task, when its lane moves. */
  deliver(tab: number, job: () => void, lane = 'database') {
    this.#receive(tab, lane, job);
  }

  /** Makes a tab's storage calls fail or hang or, without a `kind`, work again. */
  setFault(tab: number, kind?: Fault) {
    const hanging = this.#faults.get(tab)?.hanging ?? [];
    // Only a journal merges without a time limit.
    if (kind === 'hang' && this.kind === 'journal') this.#time += 120_000;
    if (kind) return void this.#faults.set(tab, { kind, hanging });
    this.#faults.delete(tab);
    hanging.forEach((resume) => resume());
  }

  storageFor(tab: number): StateStorage {
    if (this.kind === 'journal') return idbJournal({ database: this.#database.name });
    const { getItem, setItem, removeItem, keys } = this.#healthyStorage(tab);
    const faulty =
      <A extends unknown[], R>(call: (...args: A) => R) =>
      (...args: A) => {
        const fault = this.#faults.get(tab);
        if (this.#closed.has(tab)) return new Promise<never>(() => undefined);
        if (!fault) return call(...args);
        if (fault.kind === 'throw') throw new Error('blocked');
        if (fault.kind === 'reject') return Promise.reject(new Error('offline'));
        return new Promise<Awaited<R>>((resolve) =>
          fault.hanging.push(() => resolve(call(...args) as Awaited<R>)),
        );
      };
    return {
      shared: true,
      getItem: faulty(getItem),
      setItem: faulty(setItem),
      removeItem: faulty(removeItem),
      keys: faulty(keys!),
    };
  }

  /** Lets everything happen. */
  async drain() {
    for (let steps = 0; !this.idle; steps++) {
      if (steps > 5000) throw new Error('The tabs do not come to rest');
      await this.step(steps * 7);
    }
  }

  #healthyStorage(tab: number): StateStorage {
    if (this.kind === 'slow') {
      const call = <T>(work: () => T) =>
        new Promise<T>((resolve) =>
          this.#send(tab, 'calls', () => {
            const result = work();
            this.#receive(tab, 'replies', () => resolve(result));
          }),
        );
      return {
        shared: true,
        getItem: (key) => call(() => this.items.get(key)),
        setItem: (key, text) => call(() => write(this.items, key, text)),
        removeItem: (key) => call(() => write(this.items, key)),
        keys: () => call(() => [...this.items.keys()]),
      };
    }
    const cache = { items: new Map(this.items), unsent: [] as string[] };
    this.#caches.set(tab, cache);
    const change = (key: string, text?: string) => {
      write(cache.items, key, text);
      cache.unsent.push(key);
      this.#send(tab, 'out', () => {
        write(this.items, key, text);
        for (const [other, { items, unsent }] of this.#caches) {
          this.#receive(other, 'in', () => {
            if (other === tab) unsent.shift();
            else if (!unsent.includes(key)) write(items, key, text);
          });
        }
      });
    };
    return {
      shared: true,
      getItem: (key) => cache.items.get(key),
      setItem: change,
      removeItem: (key) => change(key),
      keys: () => [...cache.items.keys()],
    };
  }

  /** Takes the place of `BroadcastChannel` and of the sources of chance. The result puts them back. */
  install() {
    const { BroadcastChannel } = globalThis;
    const { now } = Date;
    const { random } = Math;
    const installed = [this.#database.install(), this.pages.install()];
    let seed = 1;
    Date.now = () => ++this.#time;
    performance.now = () => this.#time - START;
    Object.defineProperty(performance, 'timeOrigin', { value: START, configurable: true });
    Math.random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
    const open = (name: string) => {
      const channel = {
        tab: this.current,
        name,
        close: () => this.#channels.delete(channel),
        postMessage: (data: unknown) =>
          this.#send(channel.tab, 'out', () => {
            for (const other of this.#channels) {
              if (other.name !== name || other === channel) continue;
              this.#receive(
                other.tab,
                'in',
                () => this.#channels.has(other) && other.onmessage?.({ data }),
              );
            }
          }),
      };
      this.#channels.add(channel);
      return channel;
    };
    Object.assign(globalThis, {
      BroadcastChannel: function (name: string) {
        return open(name);
      },
    });
    return () => {
      Object.assign(globalThis, { BroadcastChannel });
      for (const uninstall of installed) uninstall();
      Date.now = now;
      for (const key of ['now', 'timeOrigin']) Reflect.deleteProperty(performance, key);
      Math.random = random;
    };
  }

  #send(tab: number, lane: string, job: () => void) {
    if (!this.#closed.has(tab)) this.#enqueue(`${tab} ${lane}`, job);
  }

  #receive(tab: number, lane: string, job: () => void) {
    this.#send(tab, lane, () => this.#closed.has(tab) || job());
  }

  #enqueue(name: string, job: () => void) {
    this.#lanes.set(name, [...(this.#lanes.get(name) ?? []), job]);
  }
}

function write(items: Map<string, string>, key: string, text?: string) {
  if (text === undefined) items.delete(key);
  else items.set(key, text);
}
