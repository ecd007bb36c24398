import { ɵpathOf, ɵsameItems, ɵoverlay, ɵPlace, ɵselect, ɵSelection } from 'ngx-signal-store';

/** The part of a root store's state that is bound: a place, or some keys there. */
export class Region {
  readonly #path: readonly unknown[];

  constructor(
    readonly place: ɵPlace,
    readonly selection: ɵSelection,
  ) {
    this.#path = ɵpathOf(place);
  }

  /** Whether the place has become that of another row, because it follows a signal. */
  get moved(): boolean {
    return !ɵsameItems(ɵpathOf(this.place), this.#path);
  }

  /** The selection as seen from the root store. */
  get fromRoot(): ɵSelection {
    const prefixed = (paths: ɵSelection['pick']): ɵSelection['pick'] =>
      paths.map((path) => [...this.#path, ...path]);
    return { pick: prefixed(this.selection.pick), omit: prefixed(this.selection.omit) };
  }

  /** The bound part of a value of the place. It is `similar` itself, if that has the same parts. */
  pick(value: unknown, similar?: unknown): unknown {
    return ɵoverlay(similar, ɵselect(value, this.selection), this.selection);
  }

  /** A value of the place, with its bound part replaced. */
  fill(value: unknown, part: unknown): unknown {
    return ɵoverlay(value, part, this.selection);
  }

  /** The bound part of a root state. */
  get(state: unknown, similar?: unknown): unknown {
    return this.pick(this.place.get(state), similar);
  }

  /** A root state, with its bound part replaced. */
  set(state: unknown, part: unknown): unknown {
    return this.place.lift((value) => this.fill(value, part))(state, {});
  }
}

/** Whether some part of a state is in both selections. */
export function overlap(a: ɵSelection, b: ɵSelection): boolean {
  const starts = (path: readonly unknown[], prefix: readonly unknown[]): boolean =>
    prefix.every((key, at) => key === path[at]);
  const isIn = (path: readonly unknown[], { pick, omit }: ɵSelection): boolean =>
    pick.some((prefix) => starts(path, prefix)) && !omit.some((prefix) => starts(path, prefix));
  return [...a.pick, ...b.pick].some((path) => isIn(path, a) && isIn(path, b));
}
