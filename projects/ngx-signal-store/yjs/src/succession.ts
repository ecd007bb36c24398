import {
  ɵaddHooks,
  ɵclearHistories,
  ɵCursor,
  ɵenqueue,
  ɵepochOf,
  ɵflushWrites,
  ɵisSelected,
  ɵlifetimes,
  ɵLOGOUTS,
  ɵPlace,
  ɵScope,
  ɵshare,
  ɵWrite,
} from 'ngx-signal-store';
import { Subscription } from 'rxjs';
import { EarlierEdits } from './earlier-edits';

type Selection = ɵScope['selection'];

/** Bindings of one place that have keys in common, and so follow each other. */
interface Series {
  readonly path: readonly unknown[];
  readonly edits: EarlierEdits;
  /** The scope of the latest binding. */
  scope: ɵScope;
}

const successions = /* @__PURE__ */ new WeakMap<object, Succession>();

/** What the bindings of one root store hand on to each other, in one epoch. */
export class Succession {
  /** What is bound now, as seen from the root store. */
  readonly live: Set<Selection> = new Set();

  readonly #root: ɵPlace['root'];
  readonly #series: Series[] = [];
  /** The defaults, with what came from earlier documents. Only what differs from this is an edit. */
  #baseline: unknown;
  /** Whether the user has logged out since the last binding began, without ending this epoch. */
  #isLoggedOut = false;

  /** The succession of a store's present epoch. */
  static of({ root }: ɵPlace): Succession {
    const epoch = ɵepochOf(root);
    if (!successions.has(epoch)) successions.set(epoch, new Succession(root, epoch));
    return successions.get(epoch) as Succession;
  }

  private constructor(root: ɵPlace['root'], epoch: Subscription) {
    [this.#root, this.#baseline] = [root, root.first];
    ɵaddHooks(
      root,
      {
        prepare: ({ write }) => write.cause === 'reset' && this.#beforeRestart(write),
        record: ({ operations }) =>
          operations.forEach(({ write }) => write.cause === 'reset' && this.#afterRestart(write)),
      },
      epoch,
    );
    const logouts = root.injector.get(ɵLOGOUTS, null);
    const logOut = (): void => {
      if (!logouts?.roots.includes(root)) return;
      this.#isLoggedOut = true;
      for (const { edits } of this.#series) edits.forget();
    };
    const hooked = new Subscription();
    epoch.add(hooked);
    root.lifetime.add(hooked);
    ɵlifetimes.register(logouts?.hooks, logOut, hooked);
  }

  /** Whether a part of a selection is bound now. */
  isBound(selection: Selection): boolean {
    return [...this.live].some((other) => overlap(selection, other));
  }

  /** Takes note that a binding begins. Gives what its predecessors have not sent. */
  begin(scope: ɵScope): EarlierEdits {
    const { path } = scope;
    this.#isLoggedOut = false;
    const known = this.#series.find(
      (other) =>
        JSON.stringify(other.path) === JSON.stringify(path) &&
        overlap(scope.selection, other.scope.selection),
    );
    if (known) {
      ɵflushWrites(this.#root);
      return Object.assign(known, { scope }).edits;
    }
    const edits = new EarlierEdits();
    this.#series.push({ path, edits, scope });
    return edits;
  }

  /** What a scope would hold if it had no edits. */
  baselineOf(scope: ɵScope): unknown {
    return scope.place.exists(this.#baseline) ? scope.get(this.#baseline) : defaultsOf(scope);
  }

  /** Takes note of how far a cursor has followed the store. */
  settle({ scope, base }: ɵCursor): void {
    this.#baseline = scope.set(this.#baseline, base);
  }

  /** A restart between two bindings is no edit. It leaves the room, so what was edited there must wait. */
  #beforeRestart(restart: ɵWrite): void {
    for (const { scope, edits } of this.#emptiedBy(restart)) {
      ɵflushWrites(this.#root);
      const cursor = new ɵCursor(scope, true, Subscription.EMPTY);
      cursor.base = this.baselineOf(scope);
      edits.hold(cursor, defaultsOf(scope));
      if (this.#isLoggedOut) edits.forget();
      if (restart.call) {
        // The room is left for good, even if the restart is optimistic and is taken back.
        const part = scope.get(restart.update(cursor.present, {}));
        cursor.receive((state) => scope.set(state, part), 'merge', 'leave', part);
      }
      this.settle(cursor);
    }
  }

  #afterRestart(restart: ɵWrite): void {
    // An undo would bring back an old copy of the room, as an edit.
    for (const { scope } of this.#emptiedBy(restart)) {
      ɵenqueue(() => ɵclearHistories(this.#root, fromRoot(scope).pick));
    }
    this.#baseline = restart.update(this.#baseline, {});
  }

  /** The series that are between two bindings, and whose data or edits a restart replaces. */
  #emptiedBy(restart: ɵWrite): Series[] {
    const changes = (scope: ɵScope, state: unknown): boolean => {
      const [part, next] = [state, restart.update(state, {})].map((each) => scope.get(each));
      return !Object.is(ɵshare(part, next, scope.rules()), part);
    };
    return this.#series.filter(
      ({ path, scope }) =>
        scope.isAt(path) &&
        !this.isBound(fromRoot(scope)) &&
        [this.#baseline, this.#root.tree.value].some((state) => changes(scope, state)),
    );
  }
}

/** The part of a scope that its store started with. */
export function defaultsOf(scope: ɵScope): unknown {
  return scope.pick(scope.place.baseline('first'));
}

/** A scope's selection, as seen from the root store. */
export function fromRoot({ path, selection }: ɵScope): Selection {
  const prefixed = (paths: Selection['pick']): Selection['pick'] =>
    paths.map((inner) => [...path, ...inner]);
  return { pick: prefixed(selection.pick), omit: prefixed(selection.omit) };
}

/** Whether some part of a state is in both selections. */
export function overlap(a: Selection, b: Selection): boolean {
  return [...a.pick, ...b.pick].some((path) => ɵisSelected(path, a) && ɵisSelected(path, b));
}
