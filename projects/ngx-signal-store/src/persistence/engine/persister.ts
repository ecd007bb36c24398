import { signal, untracked } from '@angular/core';
import type { Subscription } from 'rxjs';
import { context } from '../../core/context';
import type { Root } from '../../core/root';
import { SignalStoreError } from '../../utils/errors';
import { isPromise, Job, run } from '../../utils/job';
import { headOf } from '../format/envelope';
import { Import, importData } from '../format/import-from';
import type { PersistenceStatus } from '../persistence-of';
import { nextPhase, Phase, PhaseEvent } from './phase';
import { Replica } from './replica';
import { removeWithCopies, setAside } from '../format/set-aside';
import { INTERRUPTED, StorageCalls } from './storage-call';
import { fromText, toText } from '../format/stored-text';
import type { UnknownKeys } from '../format/unknown-keys';
import type { Layout } from '../format/upgrade';

/** Where a store is saved, and whom to tell. */
export interface Slot extends Layout {
  /** What was saved before this time was logged out. */
  readonly since: number;
  /** Ends when the store moves on to another key. */
  readonly attached: Subscription;
  /** Resolves when the last store on this key has finished saving. */
  readonly predecessor?: Promise<unknown>;
  readonly import?: Import;
  /** Called after each change to what is stored. */
  changed(text: string | null): void;
  report(error: SignalStoreError): void;
}

/** The text that was last read or written. */
interface Known {
  readonly text?: string | null;
  /** Why it, or the text to import, is unreadable. */
  readonly problem?: SignalStoreError;
  /** It must be copied aside before it is overwritten. */
  readonly needsCopy?: boolean;
  readonly unknownKeys?: UnknownKeys;
}

/** What a `clear` asks for. After another tab's logout there is a `time`, and nothing to remove. */
interface Clearing {
  readonly parts: unknown;
  readonly time?: number;
}

/** A call that has had no answer for this long is given up when there is more to do. */
const PATIENCE_MS = 30_000;

/**
 * Keeps one store and its stored text in step. All storage access happens in one loop, so saves
 * arrive in order, and nothing is saved unless the read before it succeeded.
 */
export class Persister {
  readonly status = signal<PersistenceStatus>('loading');
  readonly error = signal<SignalStoreError | undefined>(undefined);
  #markReady?: () => void;
  readonly ready = new Promise<void>((resolve) => (this.#markReady = resolve));
  readonly replica: Replica;

  readonly #root: Root;
  readonly #slot: Slot;
  readonly #calls = new StorageCalls();
  #phase: Phase = 'unread';
  #known: Known = {};
  /** What other tabs have said that they stored since the last read. `null` is a removal. */
  #news: (string | null)[] = [];
  #clearing?: Clearing;
  /** The round of the loop that was asked for and has not begun. */
  #request?: { unloading?: boolean };
  /** The loop, while it runs. */
  #loop?: { done?: Promise<void> };

  constructor(root: Root, slot: Slot) {
    this.#root = root;
    this.#slot = slot;
    this.replica = new Replica(root, slot, slot.since, slot.attached);
  }

  /** Whether storage is being waited for. */
  get busy(): boolean {
    return !!this.#loop;
  }

  /** Picks up what another store or tab has stored. Resolves to whether storage shows that text by now. */
  async catchUp(text: string | null): Promise<boolean> {
    if (text === null) this.#news = [];
    this.#news.push(text);
    this.#on('changed');
    await this.flush();
    return !!text && text === this.#known.text;
  }

  /** Saves what is waiting. While `unloading`, the page may be gone before storage answers, so it is not read first. */
  flush(unloading?: boolean): Promise<void> {
    // What a batch has written so far may yet be taken back.
    if (context.batch && !this.replica.beforeLoad) {
      return Promise.resolve().then(() => this.flush());
    }
    this.#request = { unloading: unloading || this.#request?.unloading };
    const loop = this.#loop;
    if (!loop) {
      const next: { done?: Promise<void> } = (this.#loop = {});
      return (next.done = untracked(() => run(this.#work())));
    }

    const call = this.#calls.open;
    const canOvertake = !call?.text || this.#slot.storage.ordered;
    if (call && Date.now() - call.since > PATIENCE_MS) call.giveUp(new Error('It did not answer'));
    else if (unloading && canOvertake && this.replica.written && !this.replica.beforeLoad) {
      call?.giveUp(INTERRUPTED);
    }
    // This page may not live to see the answer, and tell the other tabs then.
    else if (unloading && call?.text) this.#slot.changed(call.text);
    return Promise.resolve().then(() => loop.done);
  }

  reload(): Promise<void> {
    this.#on('reload');
    return this.flush();
  }

  /** Removes the saved data or, given the `time` of another tab's logout, voids what is older. */
  clear(toDefaults?: boolean, time?: number): Promise<void> {
    this.#on('clear');
    this.#clearing = { parts: this.replica.discard(toDefaults), time };
    if (!this.#calls.open?.text) this.#calls.open?.giveUp(INTERRUPTED);
    return this.flush();
  }

  #on(event: PhaseEvent): void {
    this.#phase = nextPhase(this.#phase, event);
  }

  *#work(): Job {
    const slot = this.#slot;
    if (slot.predecessor) yield slot.predecessor;
    for (let request; (request = this.#request);) {
      this.#request = undefined;
      let failure: SignalStoreError | undefined;
      try {
        if (slot.import && this.#known.text === undefined) yield* this.#import(slot.import);
        while (this.#clearing) yield* this.#drop(this.#clearing);
        if (this.#mustRead(request.unloading)) yield* this.#read();
        if (!this.#clearing) yield* this.#save(request.unloading);
        if (this.#phase === 'stale') this.#request ??= {};
      } catch (cause) {
        if (cause === INTERRUPTED) continue;
        const advice =
          'The storage failed. Check its quota and permissions. The next write tries again.';
        failure =
          cause instanceof SignalStoreError
            ? cause
            : new SignalStoreError('storage-failed', this.#root.name, advice, cause);
        if (failure.code !== untracked(this.error)?.code) slot.report(failure);
      }
      const problem = failure ?? this.#known.problem;
      this.error.set(problem);
      this.status.set(problem ? 'error' : 'ready');
      this.#markReady?.();
    }
    this.#loop = undefined;
  }

  #mustRead(unloading?: boolean): boolean {
    const { storage, options } = this.#slot;
    const phase = this.#phase;
    if (phase === 'unread' || phase === 'reloading' || this.replica.beforeLoad) return true;
    return !unloading && (phase === 'stale' || !!(storage.shared || options.sync));
  }

  *#import(source: Import): Job {
    if (this.#known.problem) return;
    const problem = yield* importData(source, this.#slot);
    if (problem) this.#slot.report(problem);
    this.#known = { problem };
  }

  *#drop(clearing: Clearing): Job {
    const { parts, time } = clearing;
    let removed = false;
    try {
      if (!time) yield* removeWithCopies(this.#slot.storage, this.#slot.key);
      removed = !time;
    } finally {
      if (this.#clearing === clearing) {
        this.#clearing = undefined;
        this.#news = [];
        this.#known = removed ? { text: null } : {};
        this.replica.reset(parts, time);
        // What could not be removed is overwritten by the next save.
        this.replica.outdated = !time && !removed;
        this.#on('cleared');
        if (time) this.#on('changed');
      }
    }
    if (removed) this.#slot.changed(null);
  }

  /** Brings in what is stored. Throws if that must not be overwritten. */
  *#read(): Job {
    const { storage, key } = this.#slot;
    const { replica } = this;
    const before = this.#phase;
    const news = [...this.#news];
    this.#on('read');
    try {
      const text = (yield* this.#calls.wait(storage.getItem(key))) ?? null;
      const reloading = before === 'reloading';
      if (text !== this.#known.text) {
        yield* this.#receive(text, reloading, reloading || news.includes(null));
      }
      // A save that was overwritten survives here, even if its tab has closed.
      for (const other of text === null || this.#known.problem ? [] : news) {
        if (other !== text && replica.lacks(headOf(other)?.log)) {
          yield* this.#rescue(other as string);
        }
      }
      this.#news = this.#news.filter((item) => !news.includes(item));
      this.#on('done');
    } catch (error) {
      const harmless = error === INTERRUPTED && (before === 'stale' || before === 'synced');
      this.#on(harmless ? 'changed' : 'failed');
      if (before === 'reloading') this.#on('reload');
      throw error;
    }
  }

  *#receive(text: string | null, reloading: boolean, removed: boolean): Job {
    const { replica } = this;
    const { options } = this.#slot;
    const saved =
      text === null ? undefined : yield* fromText(this.#root, text, this.#slot, replica.beforeLoad);
    if (saved instanceof SignalStoreError) return yield* this.#refuse(text as string, saved);
    const follows = !replica.beforeLoad && (reloading || options.sync !== false);
    if (reloading) replica.forgetSaves();
    const depth = saved && follows ? yield* replica.depthFor(saved) : undefined;
    // Data that vanished with no word from another tab has expired, or the browser has cleared it.
    if (this.#clearing || (follows && !saved && !removed && this.#known.text)) return;

    const { text: previous, problem } = this.#known;
    const unknownKeys = saved?.unknownKeys;
    this.#known = {
      text,
      unknownKeys,
      needsCopy: saved?.lossy,
      problem: saved || previous ? undefined : problem,
    };
    if (replica.beforeLoad) replica.load(saved);
    else if (follows && saved) replica.merge(saved, depth);
    else if (follows && previous) replica.empty();
    if (
      saved &&
      (saved.version !== (options.version ?? 0) ||
        (!previous && !saved.keep !== !this.#slot.keepOnLogout))
    ) {
      replica.outdated = true;
    }
  }

  /** Merges a text that storage no longer holds, or does not show yet. */
  *#rescue(text: string): Job {
    const saved = yield* fromText(this.#root, text, this.#slot);
    if (!saved || saved instanceof SignalStoreError) return;
    const depth = yield* this.replica.depthFor(saved);
    if (this.#clearing) return;
    this.#known = { ...this.#known, unknownKeys: saved.unknownKeys };
    this.replica.merge(saved, depth);
    this.replica.outdated = true;
  }

  /** Of a run of unreadable texts from another tab, only the first and one to be overwritten are copied. */
  *#refuse(text: string, problem: SignalStoreError): Job {
    const first = !this.#known.problem;
    if (first) {
      yield* setAside(this.#slot.storage, this.#slot.key, text);
      this.#slot.report(problem);
    }
    this.#known = { text, problem, needsCopy: !first };
    if (this.replica.beforeLoad) this.replica.load(undefined);
  }

  *#save(unloading?: boolean): Job {
    const slot = this.#slot;
    const { text: previous, needsCopy } = this.#known;
    const save = this.replica.prepare();
    if (!save) return;
    try {
      const { text, unknownKeys } = toText(this.#root, save.version, slot, this.#known.unknownKeys);
      if (needsCopy) yield* setAside(slot.storage, slot.key, previous as string);
      const answer = slot.storage.setItem(slot.key, text);
      if (unloading && isPromise(answer)) slot.changed(text);
      yield* this.#calls.wait(answer, text);
      this.#known = { text, unknownKeys };
      save.done();
      slot.changed(text);
    } catch (error) {
      if (!this.#clearing) save.failed();
      throw error;
    }
  }
}
