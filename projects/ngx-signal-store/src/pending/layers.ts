import { dispatch } from '../core/dispatch';
import { addHooks, Hooks, normalize, Root } from '../core/root';
import type { Write } from '../core/write';
import { Diff, diff, Edit, pathsOf } from '../diff/diff';
import { rebase, take } from '../diff/rebase';
import { share } from '../diff/share';
import { isPlain } from '../utils/objects';
import { PendingWrites } from './pending-writes';
import { narrowing, Step, stepsOf } from './steps';

/** What each optimistic write shows. A reply may still ask after the write's call has ended. */
const shownBy = /* @__PURE__ */ new WeakMap<Write, { diff: Diff }>();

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
    const shown = { diff: [] };
    shownBy.set(write, shown);
    this.#pending.optimistic.set(write, shown);
    this.#writes.add(write);
  }

  /** Keeps the writes for good. */
  confirm(): void {
    this.#close();
    this.#pending.root.hooks?.forEach((hooks) => hooks.confirm?.());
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
    for (const write of writes) root.hooks?.forEach((hooks) => hooks.replay?.(write, base, base));
    return take(present, base, paths, root.rules);
  }

  #close(): void {
    for (const write of this.#writes) this.#pending.optimistic.delete(write);
    this.#pending.release();
  }
}

function layerHooks({ root, optimistic }: PendingWrites): Hooks {
  const measure = (step: Step): void => {
    const shown = shownBy.get(step.write);
    if (shown) shown.diff = diff(step.previous, step.state, root.rules, narrowing(step));
  };
  return {
    record: (commit) => stepsOf(commit).forEach(measure),
    replay: (write, previous, state) => measure({ write, previous, state }),
    prepare(write) {
      if (write.outside && !optimistic.has(write)) {
        putUnderneath(root, write, [...optimistic.values()]);
      }
    },
  };
}

/** Makes outside data leave alone what the layers show. On a replay, a failed layer shows nothing. */
function putUnderneath(root: Root, write: Write, layers: readonly { diff: Diff }[]): void {
  const { update, origin } = write;
  // Another tab can edit inside an added row only after it has seen the row, so its edit is newer.
  const isHeld = ({ to }: Edit): boolean => origin !== 'storage' || !isPlain(to);
  write.update = (state) => {
    const next = update(state);
    const held = layers.flatMap((shown) => pathsOf(shown.diff.filter(isHeld)));
    const layered = take(next, state, held, root.rules);
    return layered === next ? next : share(state, normalize(root, layered), root.rules);
  };
}
