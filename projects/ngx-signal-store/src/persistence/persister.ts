import { signal, untracked } from '@angular/core';
import { context } from '../core/context';
import type { Root } from '../core/root';
import { LogLimits, trim } from '../diff/log';
import type { Version } from '../diff/merge';
import type { StateStorage } from '../storage/storage';
import { SignalStoreError } from '../utils/errors';
import { isPromise, Job, run, wait } from '../utils/job';
import { findRemoved } from './defaults';
import { open, Saved, seal } from './envelope';
import type { Persistence, PersistenceStatus } from './persistence-of';
import { nextPhase, Phase, PhaseEvent } from './phase';
import { Replica } from './replica';
import { select } from './selection';
import { removeWithCopies, setAside } from './set-aside';
import { Layout, upgrade } from './upgrade';

/** Where a store is saved, and whom to tell. */
export interface Slot extends Layout {
  readonly storage: StateStorage;
  readonly key: string;
  /** What was saved before this time was logged out. */
  readonly since: number;
  /** Resolves when a destroyed store has finished saving under the same key. */
  readonly predecessor?: Promise<unknown>;
  /** Called after each change to what is stored. */
  changed(): void;
  report(error: SignalStoreError): void;
}

/** The text that was last read or written. `copied` tells, for an unreadable one, if it was set aside. */
interface Known {
  readonly text?: string | null;
  readonly copied?: boolean;
}

/** What a `clear` asks for. After another tab's logout there is a `time`, and nothing to remove. */
interface Clearing {
  readonly parts: unknown;
  readonly time?: number;
}

/**
 * Keeps one store and its stored text in step. All storage access happens in one loop, so saves
 * arrive in order, and nothing is saved unless the read before it succeeded.
 */
export class Persister implements Persistence {
  readonly #status = signal<PersistenceStatus>('loading');
  readonly #error = signal<SignalStoreError | undefined>(undefined);
  readonly status = this.#status.asReadonly();
  readonly error = this.#error.asReadonly();
  #markReady?: () => void;
  readonly ready = new Promise<void>((resolve) => (this.#markReady = resolve));
  readonly replica: Replica;

  readonly #root: Root;
  readonly #slot: Slot;
  #phase: Phase = 'stale';
  #known: Known = {};
  #clearing?: Clearing;
  /** The round of the loop that was asked for and has not begun. */
  #request?: { hurry: boolean };
  /** The loop, while it runs. */
  #loop?: { done?: Promise<void>; abandonRead?(value: null): void };

  constructor(root: Root, slot: Slot) {
    this.#root = root;
    this.#slot = slot;
    this.replica = new Replica(root, slot, slot.since);
  }

  /** Whether a storage call is under way. */
  get busy(): boolean {
    return !!this.#loop;
  }

  /** Picks up what another store or tab has saved. */
  catchUp(): void {
    this.#on('changed');
    void this.flush();
  }

  /** In a `hurry`, the page may be gone before a slow read is answered, so none is made as a precaution. */
  flush(hurry = false): Promise<void> {
    // What a batch has written so far may yet be taken back.
    if (context.batch && !this.replica.beforeLoad) {
      return Promise.resolve().then(() => this.flush());
    }
    this.#request = { hurry };
    if (this.#loop) return Promise.resolve(this.#loop).then(({ done }) => done);
    const loop: { done?: Promise<void> } = (this.#loop = {});
    return (loop.done = untracked(() => run(this.#work())));
  }

  reload(): Promise<void> {
    this.#on('reload');
    return this.flush();
  }

  /** Removes the saved data or, given the `time` of another tab's logout, voids what is older. */
  clear(state?: unknown, time?: number): Promise<void> {
    this.#on('clear');
    this.#clearing = { parts: this.replica.discard(state), time };
    this.#loop?.abandonRead?.(null);
    return this.flush();
  }

  #on(event: PhaseEvent): void {
    this.#phase = nextPhase(this.#phase, event);
  }

  *#work(): Job {
    const { storage, options, predecessor } = this.#slot;
    if (predecessor) yield predecessor;
    for (let request; (request = this.#request);) {
      this.#request = undefined;
      let problem: SignalStoreError | undefined;
      try {
        while (this.#clearing) yield* this.#drop(this.#clearing);
        const precaution = !request.hurry && (storage.shared || options.sync);
        if (this.#phase !== 'synced' || precaution) problem = yield* this.#read();
        if (!this.#clearing) yield* this.#save();
      } catch (cause) {
        this.#on('failed');
        const advice = 'Storage failed. Check its quota and permissions; the next write retries.';
        problem =
          cause instanceof SignalStoreError
            ? cause
            : new SignalStoreError('storage-failed', this.#root.name, advice, cause);
        if (problem.code !== untracked(this.#error)?.code) this.#slot.report(problem);
      }
      this.#error.set(problem);
      this.#status.set(problem ? 'error' : 'ready');
      this.#markReady?.();
    }
    this.#loop = undefined;
  }

  *#drop(clearing: Clearing): Job {
    const { parts, time } = clearing;
    if (!time) yield* removeWithCopies(this.#slot.storage, this.#slot.key);
    if (this.#clearing !== clearing) return;
    this.#clearing = undefined;
    this.replica.reset(parts, time ?? Date.now());
    this.#known = time ? {} : { text: null };
    this.#on('done');
    if (time) this.#on('changed');
    else this.#slot.changed();
  }

  /** Brings in what is stored. Throws if that must not be overwritten, and returns a lesser problem. */
  *#read(): Job<SignalStoreError | undefined> {
    const reason = this.#phase;
    this.#on('read');
    try {
      const answer = this.#slot.storage.getItem(this.#slot.key);
      const abandoned = (): Promise<null> =>
        new Promise((abandonRead) => Object.assign(this.#loop ?? {}, { abandonRead }));
      const text =
        (yield* wait(isPromise(answer) ? Promise.race([answer, abandoned()]) : answer)) ?? null;
      const isNew = !this.#clearing && text !== this.#known.text;
      const problem = isNew ? yield* this.#receive(text, reason) : undefined;
      if (!this.#clearing) this.#on('done');
      return problem;
    } catch (error) {
      if (reason === 'reloading') this.#on('reload');
      throw error;
    }
  }

  *#receive(text: string | null, reason: Phase): Job<SignalStoreError | undefined> {
    const { replica } = this;
    const { options } = this.#slot;
    const saved = text === null ? undefined : yield* this.#open(text);
    if (saved instanceof SignalStoreError) {
      yield* this.#refuse(text as string, saved);
      if (replica.beforeLoad) replica.load(undefined);
      return saved;
    }
    const follows = !replica.beforeLoad && (reason === 'reloading' || options.sync !== false);
    if (reason === 'reloading') replica.forgetSaves();
    const depth = saved && follows ? yield* replica.depthFor(saved) : undefined;
    if (this.#clearing) return undefined;

    const hadText = !!this.#known.text;
    this.#known = { text };
    if (replica.beforeLoad) replica.load(saved);
    else if (follows && saved) replica.merge(saved, depth);
    // Data that vanished with no word from another tab was cleared by the browser, and is saved again.
    else if (follows && hadText && reason !== 'synced') replica.empty();
    if (saved && saved.version !== (options.version ?? 0)) replica.outdated = true;
    return undefined;
  }

  /** Gives today's state for a text, nothing if it has expired, or the reason why it is unreadable. */
  *#open(text: string): Job<Saved | SignalStoreError | undefined> {
    const { key, options } = this.#slot;
    const { name, initial } = this.#root;
    const { beforeLoad } = this.replica;
    try {
      const saved = open(name, text, options);
      const age = Date.now() - (saved.clock?.savedAt ?? Infinity);
      if (beforeLoad && age > (options.maxAge ?? Infinity)) return undefined;
      return {
        ...saved,
        state: yield* upgrade(saved, beforeLoad ? beforeLoad.state : initial, this.#slot),
      };
    } catch (cause) {
      if (cause instanceof SignalStoreError && cause.code === 'newer-data') throw cause;
      return new SignalStoreError(
        'unreadable',
        name,
        `Cannot read the saved data. Recover it from "${key}:unreadable".`,
        cause,
      );
    }
  }

  /** Of a run of unreadable texts from another tab, only the first and one to be overwritten are copied. */
  *#refuse(text: string, problem: SignalStoreError): Job {
    const first = this.#known.copied === undefined;
    if (first) {
      yield* setAside(this.#slot.storage, this.#slot.key, text);
      this.#slot.report(problem);
    }
    this.#known = { text, copied: first };
  }

  *#save(): Job {
    const { storage, key } = this.#slot;
    const save = this.replica.prepare();
    if (!save) return;
    try {
      const text = textFor(this.#root.name, save.version, this.#slot);
      if (this.#known.copied === false) yield* setAside(storage, key, this.#known.text as string);
      yield storage.setItem(key, text);
      this.#known = { text };
    } catch (error) {
      if (!this.#clearing) save.failed();
      throw error;
    }
    save.done();
    this.#slot.changed();
  }
}

/** How much of the log goes into storage. */
const STORED: LogLimits = { saves: 24, paths: 48, milliseconds: 10_000 };

/** A cookie goes out with every request. */
const STORED_IN_COOKIE: LogLimits = { ...STORED, saves: 2, paths: 4 };

/** The text to store for a version. */
function textFor(name: string, { state, clock, log }: Version, slot: Slot): string {
  const { storage, key, options, selection, defaults } = slot;
  const removed = findRemoved(state, select(defaults, selection));
  const saved = { version: options.version ?? 0, clock, removed, state };
  if (options.sync === false) return seal(name, saved, options);
  const limits = storage.fits ? STORED_IN_COOKIE : STORED;
  const text = seal(name, { ...saved, log: trim(log, clock, limits) }, options);
  return storage.fits?.(key, text) === false ? seal(name, saved, options) : text;
}
