import { isSignal, untracked } from '@angular/core';
import { ɵattempt, ɵoverlay, ɵPlace, ɵselect, ɵSelection } from 'ngx-signal-store';

/** The part of a root store's state that is bound: a place, or some keys there. */
export class Region {
  readonly #path: readonly unknown[];

  constructor(
    readonly place: ɵPlace,
    readonly selection: ɵSelection,
  ) {
    this.#path = pathOf(place);
  }

  /** Whether the place has become that of another row, because it follows a signal. */
  get moved(): boolean {
    return pathOf(this.place).some((key, at) => key !== this.#path[at]);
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
    return this.place.lift({ update: (value) => this.fill(value, part) }).update(state);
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

function pathOf(place: ɵPlace | undefined): unknown[] {
  if (!place) return [];
  const path = pathOf(place.parent);
  if (!('key' in place)) return path;
  const { key } = place;
  return [...path, isSignal(key) ? ɵattempt(() => untracked(key)) : key];
}
