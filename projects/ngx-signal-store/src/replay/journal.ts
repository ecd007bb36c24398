import { report, SignalStoreError } from '../core/errors';
import type { Root } from '../core/root';
import type { Commit, Updater, Write } from '../core/write';
import { patch } from './patch';

/** A commit's writes, ready to run again. What a plugin amended goes with the last of them. */
export function entriesOf({ writes, proposed, state }: Commit): Entry[] {
  const amended = writes.length - 1;
  return writes.map((write, at) => ({
    write,
    update:
      at === amended && state !== proposed
        ? (base) => patch(write.update(base), proposed, state)
        : write.update,
  }));
}

/** One recorded write. */
export interface Entry {
  readonly write?: Write;
  readonly update: Updater<unknown>;
  /** It has thrown before. It may be replayed many times, but is reported once. */
  reported?: boolean;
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
