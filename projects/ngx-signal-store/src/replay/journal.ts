import type { Commit, Updater, Write } from '../core/commit';
import { report, SignalStoreError } from '../core/errors';
import type { Root } from '../core/root';
import { patch } from './patch';

/** One recorded write. */
export interface Entry {
  readonly write?: Write;
  readonly update: Updater<unknown>;
  /** It has thrown before. It may be replayed many times, but is reported once. */
  reported?: boolean;
}

/** A write that follows from others. A journal that holds those does better than to replay it. */
export interface DerivedWrite extends Write {
  /** An undo or a rollback: the writes that it takes back, and what is left of each. */
  reverts?: {
    writes: ReadonlySet<Write | undefined>;
    rest(update: Updater<unknown>): Updater<unknown>;
  };
  /** A first load: what was loaded, and the writes that were replayed on it. */
  loads?: { base: unknown; entries: readonly Entry[] };
}

/** A commit's writes, ready to run again. What a plugin amended goes with the last of them. */
export function entriesOf({ writes, proposed, state }: Commit): Entry[] {
  const amended = state === proposed ? -1 : writes.length - 1;
  return writes.map((write, at) => ({
    write,
    // An amendment holds only for the values that it was made to.
    update:
      at === amended ? (base) => patch(write.update(base), proposed, state, true) : write.update,
  }));
}

/** Adds a commit to a journal. A revert strikes out what it takes back. */
export function append(journal: Entry[], commit: Commit): void {
  for (const entry of entriesOf(commit)) {
    const { reverts } = entry.write as DerivedWrite;
    const struck = reverts
      ? journal.flatMap(({ write }, at) => (reverts.writes.has(write) ? at : []))
      : [];
    if (reverts && struck.length === reverts.writes.size) {
      for (const at of struck) {
        journal[at] = { write: journal[at].write, update: reverts.rest(journal[at].update) };
      }
    } else journal.push(entry);
  }
}

/** Runs entries again on a new base. One that throws is dropped and reported. */
export function replay(root: Root, base: unknown, entries: readonly Entry[]): unknown {
  return entries.reduce((state, entry) => {
    try {
      return entry.update(state);
    } catch (cause) {
      if (entry.reported) return state;
      entry.reported = true;
      const advice = 'An updater threw on replay and was dropped. Make it work on any state.';
      report(root.injector, new SignalStoreError('replay-failed', root.name, advice, cause));
      return state;
    }
  }, base);
}
