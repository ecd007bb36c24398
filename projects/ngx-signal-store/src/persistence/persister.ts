import { signal, untracked } from '@angular/core';
import type { Commit } from '../core/commit';
import { SignalStoreError } from '../core/errors';
import { ongoing } from '../core/ongoing';
import type { Root } from '../core/root';
import { append, Entry } from '../replay/journal';
import { patch } from '../replay/patch';
import { clockAt, nextTime } from './clock';
import { open, Saved } from './envelope';
import { isPromise, Job, run, wait } from './job';
import type { Persistence, PersistenceStatus } from './persistence-of';
import { Replica } from './replica';
import { removeWithCopies, setAside } from './set-aside';
import type { StateStorage } from './storage';
import { Layout, upgrade } from './upgrade';

/** Where a store is saved, and whom to tell. */
export interface Slot extends Layout {
  readonly storage: StateStorage;
  readonly key: string;
  /** What was saved before this time was logged out. */
  readonly since: number;
  /** Called after each change to what is stored. */
  changed(): void;
  report(error: SignalStoreError): void;
}

/** Past this many writes before the first load, the journal keeps their result instead. */
const MAX_JOURNAL = 10_000;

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

  readonly #root: Root;
  readonly #slot: Slot;
  readonly #replica: Replica;
  /** The writes made before the first load. Undefined after it. */
  #journal: Entry[] | undefined = [];
  /** The text that was last read or written. Undefined if whatever is stored must be looked at. */
  #text?: string | null;
  /** Whether `#text` is unreadable and, if so, whether it has been copied aside. */
  #unreadable?: 'copied' | 'uncopied';
  /** Why storage must be read again. On `'reload'`, its text wins whatever its clock says. */
  #stale?: 'changed' | 'reload';
  /** The data is to be dropped. Later writes count `from` a state. After a logout elsewhere, there is a `time`. */
  #dropping?: { from: unknown; time?: number };
  #lastSave = 0;
  #hurried = false;
  #abandonRead?: (value: null) => void;
  #due = false;
  #working = false;
  #done: Promise<void> = Promise.resolve();

  constructor(root: Root, slot: Slot) {
    this.#root = root;
    this.#slot = slot;
    this.#replica = new Replica(root, slot.options, slot.since);
  }

  /** Takes note of a change to the store. */
  record(commit: Commit): void {
    this.#replica.present = commit.state;
    this.journal(commit);
  }

  /** Keeps a write for replay, if the first load is still to come. */
  journal(commit: Commit): void {
    if (!this.#journal) return;
    append(this.#journal, commit);
    const { stored, present } = this.#replica;
    if (this.#journal.length > MAX_JOURNAL) {
      this.#journal = [{ update: (base) => patch(base, stored, present) }];
    }
  }

  /** Picks up what another store or tab has saved. */
  catchUp(): void {
    this.#stale ??= 'changed';
    void this.flush();
  }

  /** In a `hurry`, the page may be gone before a slow read is answered, so none is made as a precaution. */
  flush(hurry = false): Promise<void> {
    // What a batch has written so far may yet be taken back.
    if (!this.#journal && ongoing.batch) return Promise.resolve().then(() => this.flush());
    this.#due = true;
    this.#hurried = hurry;
    if (!this.#working) this.#done = untracked(() => run(this.#work()));
    return this.#done;
  }

  reload(): Promise<void> {
    this.#stale = 'reload';
    return this.flush();
  }

  /** Removes the saved data or, given the `time` of another tab's logout, voids what is older. */
  clear(from = this.#replica.present, time?: number): Promise<void> {
    this.#dropping = { from, time };
    this.#replica.present = from;
    this.#journal = undefined;
    this.#abandonRead?.(null);
    return this.flush();
  }

  *#work(): Job {
    const { storage, options } = this.#slot;
    this.#working = true;
    while (this.#due) {
      this.#due = false;
      let problem: SignalStoreError | undefined;
      try {
        if (this.#dropping) yield* this.#drop(this.#dropping);
        const precaution = !this.#hurried && (storage.shared || options.sync);
        if (this.#journal || this.#stale || precaution) problem = yield* this.#read();
        if (!this.#dropping) yield* this.#save();
      } catch (cause) {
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
    this.#working = false;
  }

  *#drop(dropping: { from: unknown; time?: number }): Job {
    const { from, time } = dropping;
    if (!time) yield* removeWithCopies(this.#slot.storage, this.#slot.key);
    // Our own last save may have crossed the other tab's logout. It is void all the same.
    this.#replica.reset(
      from,
      time ? Math.max(time, this.#lastSave + 1) : nextTime(this.#replica.clock),
    );
    this.#text = time ? undefined : null;
    this.#stale = time ? 'changed' : undefined;
    this.#unreadable = undefined;
    if (this.#dropping === dropping) this.#dropping = undefined;
    if (!time) this.#slot.changed();
  }

  /** Brings in what is stored. Throws if that must not be overwritten, and returns a lesser problem. */
  *#read(): Job<SignalStoreError | undefined> {
    const reason = this.#stale;
    this.#stale = undefined;
    try {
      const answer = this.#slot.storage.getItem(this.#slot.key);
      const abandoned = (): Promise<null> =>
        new Promise((resolve) => (this.#abandonRead = resolve));
      const text =
        (yield* wait(isPromise(answer) ? Promise.race([answer, abandoned()]) : answer)) ?? null;
      if (this.#dropping || text === this.#text) return undefined;
      const saved = text === null ? undefined : yield* this.#open(text);
      if (saved instanceof SignalStoreError) yield* this.#refuse(text as string, saved);
      else if (!this.#dropping) this.#take(saved, reason);
      this.#journal = undefined;
      this.#text = text;
      return saved instanceof SignalStoreError ? saved : undefined;
    } catch (error) {
      // Until a read has succeeded, each save must try it again.
      this.#stale ??= reason ?? 'changed';
      throw error;
    }
  }

  /** Gives today's state for a text, nothing if it has expired, or the reason why it is unreadable. */
  *#open(text: string): Job<Saved | SignalStoreError | undefined> {
    const { key, options } = this.#slot;
    const { name, initial } = this.#root;
    try {
      const saved = open(name, text, options);
      const age = Date.now() - (saved.clock?.savedAt ?? Infinity);
      if (this.#journal && age > (options.maxAge ?? Infinity)) return undefined;
      return {
        ...saved,
        state: yield* upgrade(saved, this.#journal ? this.#replica.stored : initial, this.#slot),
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
    const first = !this.#unreadable;
    if (first) yield* setAside(this.#slot.storage, this.#slot.key, text);
    if (first) this.#slot.report(problem);
    this.#unreadable = first ? 'copied' : 'uncopied';
  }

  #take(saved: Saved | undefined, reason: 'changed' | 'reload' | undefined): void {
    const replica = this.#replica;
    const entries = this.#journal;
    const { options } = this.#slot;
    this.#journal = this.#unreadable = undefined;
    if (entries) {
      if (saved) replica.load(saved.state, saved.clock, entries);
    } else if (reason === 'reload' || options.sync !== false) {
      if (reason === 'reload') replica.clock = clockAt(0);
      if (saved) replica.merge(saved.state, saved.clock);
      // Data that vanished with no word from another tab was cleared by the browser: save it again.
      else if (reason && this.#text) replica.empty();
    }
    if (saved && saved.version !== (options.version ?? 0)) replica.ahead = true;
  }

  *#save(): Job {
    const { storage, key } = this.#slot;
    const save = this.#replica.prepare();
    if (!save) return;
    if (this.#unreadable === 'uncopied') yield* setAside(storage, key, this.#text as string);
    yield storage.setItem(key, save.text);
    save.done();
    this.#lastSave = this.#replica.clock.savedAt;
    this.#text = save.text;
    this.#unreadable = undefined;
    this.#slot.changed();
  }
}
