import { dispatch } from '../core/dispatch';
import { addHooks, Hooks, Root } from '../core/root';
import type { Write } from '../core/write';
import { Diff, diff, pathsOf } from '../diff/diff';
import { rebase, take } from '../diff/rebase';
import { share } from '../diff/share';
import { putUnderneath } from './outside';
import { PendingWrites, Shown } from './pending-writes';
import { Step, stepsOf } from './steps';

/** What each optimistic write shows. A reply may still ask after the write's call has ended. */
const shownBy = /* @__PURE__ */ new WeakMap<Write, Shown>();

/** The pending writes whose store has the hooks of this file. */
const watched = /* @__PURE__ */ new WeakSet<PendingWrites>();

/** The optimistic writes of one call to one store. They lie on top of its confirmed state. */
export class Layer {
  readonly #pending: PendingWrites;
  readonly #writes = new Set<Write>();

  constructor(root: Root) {
    const pending = (this.#pending = PendingWrites.of(root));
    if (!watched.has(pending)) addHooks(root, layerHooks(pending), pending.lifetime);
    watched.add(pending);
  }

  /** Adds a write that is about to be made. */
  add(write: Write): void {
    const shown = { write, diff: [] };
    shownBy.set(write, shown);
    this.#pending.optimistic.set(write, shown);
    this.#writes.add(write);
  }

  /** Keeps the writes for good. */
  confirm(): void {
    this.#close();
    this.#pending.root.hooks?.forEach((hooks) => hooks.confirm?.(this.#writes));
  }

  /** Takes the writes back, with a write of that name. */
  rollBack(verb: string): void {
    const pending = this.#pending;
    const { root, present } = pending;
    const state =
      this.#withRowsRestored() ?? share(present, pending.replay(this.#writes), root.rules);
    pending.entries = pending.entries.filter(({ write }) => !this.#writes.has(write as Write));
    const write: Write = {
      update: (current) => rebase(current, present, state, root.rules),
      verb,
      origin: 'history',
      replayed: true,
    };
    // Plugins may amend a rollback, but a veto would leave a state that the server refused.
    if (!dispatch(root, write) && state !== present) dispatch(root, { ...write, forced: true });
    this.#close();
  }

  /**
   * Removals of different rows do not depend on each other. If nothing else is pending, the rows are
   * put back without a replay, so that many failed removals in a row take linear time.
   */
  #withRowsRestored(): unknown {
    const { root, base, present, entries } = this.#pending;
    const writes = [...this.#writes];
    const ids = new Set(writes.flatMap(({ removes }) => removes));
    const independent = entries.every(
      ({ write, update }) =>
        write?.removes &&
        update === write.update &&
        (this.#writes.has(write) || !write.removes.some((id) => ids.has(id))),
    );
    if (!independent) return undefined;
    const paths = writes.flatMap((write) => pathsOf(shownBy.get(write)?.diff ?? []));
    for (const write of writes) {
      root.hooks?.forEach((hooks) => hooks.replay?.(write, base, base, true));
    }
    this.#pending.replayOwed = true;
    return take(present, base, paths, root.rules);
  }

  #close(): void {
    for (const write of this.#writes) this.#pending.optimistic.delete(write);
    this.#pending.release();
  }
}

function layerHooks({ root, optimistic }: PendingWrites): Hooks {
  const measure = (step: Step, dropped?: boolean): void => {
    const { renames } = step.write;
    if (renames) {
      for (const shown of optimistic.values()) shown.diff = renamed(shown.diff, ...renames);
    }
    const shown = shownBy.get(step.write);
    if (!shown) return;
    shown.diff = diff(step.previous, step.state, root.rules);
    shown.dropped = dropped;
  };
  return {
    record: (commit) => stepsOf(commit).forEach((step) => measure(step)),
    replay: (write, previous, state, dropped) => measure({ write, previous, state }, dropped),
    prepare(write) {
      if (write.outside && !optimistic.has(write)) {
        putUnderneath(root, write, [...optimistic.values()]);
      }
    },
  };
}

function renamed(edits: Diff, from: unknown, to: unknown): Diff {
  return edits.map((edit) => ({
    ...edit,
    path: edit.path.map((key) => (key === from ? to : key)),
  }));
}
