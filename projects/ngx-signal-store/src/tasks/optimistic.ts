import { Subscription } from 'rxjs';
import { batch } from '../core/batch';
import type { Commit, Write } from '../core/commit';
import { deliverAfter } from '../core/delivery';
import { addHooks } from '../core/hooks';
import { ongoing } from '../core/ongoing';
import type { Root } from '../core/root';
import { dispatch, observeWrites } from '../core/write';
import { append, DerivedWrite, Entry, replay } from '../replay/journal';
import { patch, share } from '../replay/patch';

/** A store has a ledger only while an optimistic write to it is undecided. */
const ledgers = /* @__PURE__ */ new WeakMap<Root, Ledger>();

/** All writes to a store since its oldest undecided one, so that it can be rebuilt without any. */
class Ledger {
  readonly undecided = new Set<Write | undefined>();
  readonly #root: Root;
  readonly #life = new Subscription();
  #base: unknown;
  #entries: Entry[] = [];
  /** The state after the last entry. It differs from the store's only during time travel. */
  #present: unknown;
  #rollback?: DerivedWrite;

  readonly #record = (commit: Commit): void => {
    const { loads } = commit.writes[0] as DerivedWrite;
    this.#present = commit.state;
    if (loads) {
      this.#base = loads.base;
      this.#entries = [...loads.entries];
    } else if (commit.writes[0] !== this.#rollback) append(this.#entries, commit);
  };

  constructor(root: Root) {
    this.#root = root;
    this.#base = this.#present = root.committed;
    addHooks(root, { record: this.#record, idle: this.#record }, this.#life);
    ledgers.set(root, this);
  }

  /** Keeps writes for good or, given a name for the rollback, takes them back. */
  decide(writes: Set<Write | undefined>, rollback?: (root: Root) => string): void {
    const root = this.#root;
    for (const write of writes) this.undecided.delete(write);
    if (rollback) {
      this.#entries = this.#entries.filter(({ write }) => !writes.has(write));
      const before = this.#present;
      const after = share(before, replay(root, this.#base, this.#entries));
      const write: DerivedWrite = (this.#rollback = {
        update: (state) => patch(state, before, after),
        verb: rollback(root),
        origin: 'history',
        reverts: { writes, rest: () => (state) => state },
      });
      // Plugins may amend a rollback, but a veto would leave a state that the server refused.
      if (!dispatch(root, write) && after !== before) {
        dispatch(root, Object.assign(write, { forced: true }));
      }
    }
    if (this.undecided.size) {
      const settled = this.#entries.findIndex(({ write }) => this.undecided.has(write));
      this.#base = replay(root, this.#base, this.#entries.splice(0, settled));
    } else {
      this.#life.unsubscribe();
      ledgers.delete(root);
    }
  }
}

/** Makes the writes in `fn` as one batch. The result keeps them, or takes back them alone. */
export function writeOptimistically(
  fn: () => void,
  label: (root: Root, what: string) => string,
): (keep: boolean) => void {
  const written = new Map<Ledger, Set<Write>>();
  const note = (write: Write, root: Root): void => {
    const ledger = ledgers.get(root) ?? new Ledger(root);
    ledger.undecided.add(write);
    written.set(ledger, (written.get(ledger) ?? new Set()).add(write));
    write.verb = label(root, 'optimistic');
  };
  const decide = (keep: boolean): void => {
    // The writes of an open batch are in no ledger yet.
    if (ongoing.batch) return queueMicrotask(() => decide(keep));
    deliverAfter(() =>
      written.forEach((writes, ledger) =>
        ledger.decide(writes, keep ? undefined : (root) => label(root, 'rollback')),
      ),
    );
  };
  try {
    // Listeners run after the batch, so what they write is not taken for optimistic.
    batch(() => observeWrites(note, fn));
  } catch (error) {
    decide(true);
    throw error;
  }
  return decide;
}
