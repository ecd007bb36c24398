import { signal, untracked } from '@angular/core';
import { SignalStoreError } from '../core/errors';
import { logOut } from '../core/logout';
import type { Root } from '../core/root';
import type { Commit } from '../core/write';
import { entriesOf, Entry, replay } from '../replay/journal';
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
  /** The text that was last read or written. */
  #text: string | null = null;
  /** Why storage must be read again. On `'reload'`, its text wins whatever its clock says. */
  #stale?: 'changed' | 'reload';
  /** A removal that is due, with the state to count later writes from. */
  #erasing?: { from: unknown };
  #abandonRead?: (value: null) => void;
  #due = false;
  #working = false;
  #done: Promise<void> = Promise.resolve();

  constructor(root: Root, slot: Slot) {
    this.#root = root;
    this.#slot = slot;
    this.#replica = new Replica(root, slot.options);
  }

  /** Takes note of a change to the store. */
  record(commit: Commit): void {
    this.#replica.present = commit.state;
    this.journal(commit);
  }

  /** Keeps a write for replay, if the first load is still to come. */
  journal(commit: Commit): void {
    if (!this.#journal || commit.writes[0].origin === 'devtools') return;
    for (const entry of entriesOf(commit)) this.#journal.push(entry);
    const { stored, present } = this.#replica;
    if (this.#journal.length > MAX_JOURNAL)
      this.#journal = [{ update: (base) => patch(base, stored, present) }];
  }

  /** Picks up what another store or tab has saved. */
  catchUp(): void {
    this.#stale ??= 'changed';
    void this.flush();
  }

  flush(): Promise<void> {
    this.#due = true;
    if (!this.#working) this.#done = untracked(() => run(this.#work()));
    return this.#done;
  }

  reload(): Promise<void> {
    this.#stale = 'reload';
    return this.flush();
  }

  clear(from = this.#replica.present): Promise<void> {
    this.#erasing = { from };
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
        if (this.#erasing) yield* this.#erase();
        if (this.#journal || this.#stale || storage.shared || options.sync)
          problem = yield* this.#read();
        if (!this.#erasing) yield* this.#save();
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

  *#erase(): Job {
    const erasing = this.#erasing;
    yield* removeWithCopies(this.#slot.storage, this.#slot.key);
    this.#replica.reset(erasing?.from, nextTime(this.#replica.clock));
    this.#text = null;
    if (this.#erasing === erasing) this.#erasing = undefined;
    this.#slot.changed();
  }

  /** Brings in what is stored. Throws if that must not be overwritten, and returns a lesser problem. */
  *#read(): Job<SignalStoreError | undefined> {
    const { storage, key, options } = this.#slot;
    const { name } = this.#root;
    const reload = this.#stale === 'reload';
    this.#stale = undefined;
    const answer = storage.getItem(key);
    const abandoned = (): Promise<null> => new Promise((resolve) => (this.#abandonRead = resolve));
    const text =
      (yield* wait(isPromise(answer) ? Promise.race([answer, abandoned()]) : answer)) ?? null;
    if (this.#erasing || (text === this.#text && !this.#journal)) return undefined;

    let saved: Saved | undefined;
    let problem: SignalStoreError | undefined;
    try {
      saved = text === null ? undefined : open(name, text, options);
      if (
        this.#journal &&
        Date.now() - (saved?.clock?.savedAt ?? Infinity) > (options.maxAge ?? Infinity)
      )
        saved = undefined;
      const current = this.#journal ? this.#replica.stored : this.#root.initial;
      saved &&= { ...saved, state: yield* upgrade(saved, current, this.#slot) };
    } catch (cause) {
      // Until this text is dealt with, each save must run into it again.
      this.#stale = 'changed';
      if (cause instanceof SignalStoreError && cause.code === 'newer-data') throw cause;
      yield* setAside(storage, key, text as string);
      saved = this.#stale = undefined;
      problem = new SignalStoreError(
        'unreadable',
        name,
        `Cannot read the saved data. Recover it from "${key}:unreadable".`,
        cause,
      );
      this.#slot.report(problem);
    }
    if (this.#erasing) return undefined;

    if (this.#journal) this.#load(saved);
    else if (!problem && (reload || options.sync !== false)) this.#follow(saved, reload);
    if (saved && saved.version !== (options.version ?? 0)) this.#replica.ahead = true;
    this.#text = text;
    return problem;
  }

  #load(saved: Saved | undefined): void {
    const entries = this.#journal ?? [];
    this.#journal = undefined;
    if (saved)
      this.#replica.load(saved.state, saved.clock ?? clockAt(0), (state) =>
        replay(this.#root, state, entries),
      );
  }

  #follow(saved: Saved | undefined, reload: boolean): void {
    const replica = this.#replica;
    const { savedAt } = replica.clock;
    // What we last saw was removed, and perhaps replaced since: another tab has logged out.
    if (!saved || (savedAt && this.#text !== null && (saved.clock?.since ?? 0) > savedAt)) {
      replica.reset(this.#root.initial, savedAt && savedAt + 1);
      logOut(this.#root, 'storage');
    }
    if (reload) replica.clock = clockAt(0);
    if (saved) replica.merge(saved.state, saved.clock);
  }

  *#save(): Job {
    const save = this.#replica.prepare();
    if (!save) return;
    yield this.#slot.storage.setItem(this.#slot.key, save.text);
    save.done();
    this.#text = save.text;
    this.#slot.changed();
  }
}
