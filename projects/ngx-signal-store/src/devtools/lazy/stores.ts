import type { Commit, Root } from '../../core/root';
import type { Shape } from '../../stores/options';
import type { Library } from '../library';
import type { DevtoolsState } from '../options';

/** A live root store, under the name that the monitor shows. */
export interface Listed {
  readonly name: string;
  readonly root: Root;
  readonly shape: Shape;
}

/** The stores of an app, seen as one state. */
export class Stores {
  readonly #library: Library;
  readonly #byRoot = new Map<Root, Listed>();
  readonly #byName = new Map<string, Listed>();

  constructor(library: Library) {
    this.#library = library;
  }

  /** Lists a store. The second of a name gets a number. */
  add(root: Root, shape: Shape): Listed {
    const name = this.#library.uniqueName(root.name, (taken) => this.#byName.has(taken));
    const store = { name, root, shape };
    this.#byRoot.set(root, store);
    this.#byName.set(name, store);
    return store;
  }

  remove({ root, name }: Listed): void {
    this.#byRoot.delete(root);
    this.#byName.delete(name);
  }

  of(root: Root): Listed | undefined {
    return this.#byRoot.get(root);
  }

  named(name: string): Listed | undefined {
    return this.#byName.get(name);
  }

  all(): Listed[] {
    return [...this.#byRoot.values()];
  }

  /** `state` with some stores' parts replaced. A store that is gone has no part any more. */
  with(
    state: DevtoolsState,
    stores: readonly Listed[],
    part: (store: Listed, at: number) => unknown,
  ): DevtoolsState {
    const entries = stores.flatMap((store, at) =>
      this.#byRoot.has(store.root) ? [[store.name, part(store, at)]] : [],
    );
    return { ...state, ...Object.fromEntries(entries) };
  }

  /** An updater that runs a commit again on one store's part of a state. */
  replay({ root, operations }: Commit): (part: unknown) => unknown {
    return (part) =>
      operations.reduce((state, operation) => this.#library.rerun(root, state, operation), part);
  }

  /** Puts a state on screen. */
  show(state: DevtoolsState, stores: readonly Listed[] = this.all()): void {
    this.#library.travel(stores.map(({ name, root }) => [root, state[name]]));
  }

  /** Whether a store can hold a value that came from outside. */
  fits({ root, shape }: Listed, value: unknown): boolean {
    return shape === 'value' || this.#library.kindOf(value) === this.#library.kindOf(root.initial);
  }
}
