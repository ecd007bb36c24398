import { Subscription } from 'rxjs';
import { CAUSES } from '../core/cause';
import { addHooks, causeOf, Commit, Root } from '../core/root';
import type { Write } from '../core/write';
import type { Diff } from '../diff/diff';
import { rebase } from '../diff/rebase';
import { Entry, replay, replayable } from './replay';

/** What an optimistic write shows. */
export interface Shown {
  readonly write: Write;
  diff: Diff;
  /** It has failed, or is left out of the replay that is under way. */
  dropped?: boolean;
}

/** The pending writes of each store that has any. */
export const pendingWrites = /* @__PURE__ */ new WeakMap<Root, PendingWrites>();

/** Past this many writes before a load, their diff is kept instead of their updaters. */
const MAX_ENTRIES = 100_000;

/**
 * A confirmed state, and the writes on top of it. Replaying them gives the store's state on other
 * terms: on data that has just loaded, or without an optimistic write that has failed. It exists
 * only while a load or an optimistic write is open.
 */
export class PendingWrites {
  /** The state before the first entry. */
  base: unknown;
  entries: Entry[] = [];
  /** Whether `base` is still to be replaced by saved data. */
  loading = false;
  /** The optimistic writes whose calls have not ended, each with what it shows. */
  readonly optimistic = new Map<Write, Shown>();
  /** A rollback has done without a replay, so the hooks may have rows at old positions. */
  replayOwed = false;
  /** Ends when nothing is open any more. */
  readonly lifetime = new Subscription();

  /** The pending writes of a store, from now on if there were none. */
  static of(root: Root): PendingWrites {
    return pendingWrites.get(root) ?? new PendingWrites(root);
  }

  private constructor(readonly root: Root) {
    this.base = root.present;
    const record = (commit: Commit): void => this.#record(commit);
    const restart = (): void => {
      this.base = root.initial;
      this.entries = [];
      for (const shown of this.optimistic.values()) {
        Object.assign(shown, { diff: [], dropped: true });
      }
    };
    addHooks(root, { record, restart }, this.lifetime);
    pendingWrites.set(root, this);
    this.lifetime.add(() => pendingWrites.delete(root));
  }

  /** Runs the entries on `base`, leaving some out. Undo histories and layers hear of each result. */
  replay(without?: { has(write: Write): boolean }, entries = this.entries): unknown {
    const { root } = this;
    if (entries === this.entries) this.replayOwed = false;
    return entries.reduce((previous, entry) => {
      const write = entry.write as Write;
      const dropped = !!without?.has(write);
      const state = dropped ? previous : replay(root, previous, entry);
      if (write) root.hooks?.forEach((hooks) => hooks.replay?.(write, previous, state, dropped));
      return state;
    }, this.base);
  }

  /** The state without the open optimistic writes. */
  confirmed(): unknown {
    const state = this.replay(this.optimistic);
    // The hooks must be left with the results that are on screen.
    this.replay();
    return state;
  }

  /** Drops the entries that nothing can change any more. */
  release(): void {
    if (this.loading) return;
    if (!this.optimistic.size) {
      if (this.replayOwed) this.replay();
      return this.lifetime.unsubscribe();
    }
    const open = this.entries.findIndex(({ write }) => this.optimistic.has(write as Write));
    this.base = this.replay(undefined, this.entries.splice(0, open));
  }

  #record(commit: Commit): void {
    const { root, entries } = this;
    const { previous, state: to } = commit;
    const cause = causeOf(commit);
    if (CAUSES[cause].replayed || cause === 'confirm' || cause === 'declare') return;
    if (cause === 'travel')
      return void entries.push({ update: (base) => rebase(base, previous, to, root.rules) });
    for (const entry of replayable(commit)) entries.push(entry);
    if (entries.length > MAX_ENTRIES && !this.optimistic.size) {
      const from = this.base;
      this.entries = [{ update: (base) => rebase(base, from, to, root.rules) }];
    }
  }
}

/** The pending writes of a store, if some of them are optimistic. */
export function layersOf(root: Root): PendingWrites | undefined {
  const pending = pendingWrites.get(root);
  return pending?.optimistic.size ? pending : undefined;
}
