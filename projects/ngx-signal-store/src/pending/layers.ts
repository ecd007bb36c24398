import { CAUSES } from '../core/cause';
import { announceCause, dispatch } from '../core/dispatch';
import { addHooks, Hooks, Root } from '../core/root';
import type { Write } from '../core/write';
import { Diff, diff, pathsOf } from '../diff/diff';
import { POSITION } from '../diff/parts';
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
    const { root } = this.#pending;
    announceCause(root, 'confirm', root.present);
  }

  /** Takes the writes back, with a write of that name. */
  rollBack(verb: string): void {
    const pending = this.#pending;
    const { root } = pending;
    const { present } = root;
    const state =
      this.#withRowsRestored() ?? share(present, pending.replay(this.#writes), root.rules);
    pending.entries = pending.entries.filter(({ write }) => !this.#writes.has(write as Write));
    const update = (current: unknown): unknown => rebase(current, present, state, root.rules);
    dispatch(root, { update, cause: 'rollback', verb });
    this.#close();
  }

  /**
   * Removals of different rows do not depend on each other. If nothing else is pending, the rows are
   * put back without a replay, so that many failed removals in a row take linear time.
   */
  #withRowsRestored(): unknown {
    const { root, base, entries } = this.#pending;
    const writes = [...this.#writes];
    const rowsOf = (write: Write): unknown[] =>
      shownBy.get(write)?.diff.map(({ path }) => path.at(-1)) ?? [];
    const ids = new Set(writes.flatMap(rowsOf));
    const independent = entries.every(
      ({ write, update }) =>
        write?.cause === 'remove' &&
        update === write.update &&
        rowsOf(write).length &&
        (this.#writes.has(write) || !rowsOf(write).some((id) => ids.has(id))),
    );
    if (!independent) return undefined;
    const paths = writes.flatMap((write) => pathsOf(shownBy.get(write)?.diff ?? []));
    for (const write of writes) {
      root.hooks?.forEach((hooks) => hooks.replay?.(write, base, base, true));
    }
    this.#pending.replayOwed = true;
    return take(root.present, base, paths, root.rules);
  }

  #close(): void {
    for (const write of this.#writes) this.#pending.optimistic.delete(write);
    this.#pending.release();
  }
}

function layerHooks({ root, optimistic }: PendingWrites): Hooks {
  const measure = (step: Step, dropped?: boolean): void => {
    if (step.write.cause === 'rename') {
      const edits = diff(step.previous, step.state, root.rules);
      for (const shown of optimistic.values()) shown.diff = renamed(shown.diff, edits);
    }
    const shown = shownBy.get(step.write);
    if (!shown) return;
    shown.diff = diff(step.previous, step.state, root.rules);
    shown.dropped = dropped;
  };
  return {
    record: (commit) => stepsOf(commit).forEach((step) => measure(step)),
    replay: (write, previous, state, dropped) => measure({ write, previous, state }, dropped),
    prepare(step) {
      if (CAUSES[step.write.cause].remote && !optimistic.has(step.write)) {
        putUnderneath(root, step, [...optimistic.values()]);
      }
    },
  };
}

/** Points edits at a row's new id. `rename` removes the row under its old id, and writes it under the new. */
function renamed(edits: Diff, rename: Diff): Diff {
  const [old, ...others] = pathsOf(rename).filter((path) => path.at(-2) !== POSITION);
  const id = others[0]?.[old.length - 1];
  if (id === undefined) return edits;
  return edits.map((edit) => ({
    ...edit,
    path: edit.path.map((key) => (key === old.at(-1) ? id : key)),
  }));
}
