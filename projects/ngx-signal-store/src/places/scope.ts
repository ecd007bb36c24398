import type { View } from '../core/edits';
import type { Update } from '../core/write';
import { KeyPath, startsWith } from '../diff/parts';
import type { Rules } from '../diff/rules';
import { select, Selection, selectionOf, withSelected } from '../diff/selection';
import { pathOf, Place } from './place';

/** The part of a root state that is undone, saved or shared: a place, or a selection of the value there. */
export class Scope implements View {
  readonly selection: Selection;

  constructor(
    readonly place: Place,
    options: Parameters<typeof selectionOf>[0] = {},
  ) {
    this.selection = selectionOf(options);
  }

  /** It changes if the place follows a signal to another row. */
  get path(): KeyPath {
    return pathOf(this.place);
  }

  /** Whether its place is still at a path that it had. */
  isAt(path: KeyPath): boolean {
    return startsWith(this.path, path);
  }

  rules(): Rules {
    return this.place.rules();
  }

  /** The scope's part of a value of the place. It is `similar` itself, if that has the same parts. */
  pick(value: unknown, similar?: unknown): unknown {
    return withSelected(similar, select(value, this.selection), this.selection);
  }

  /** The scope's part of a root state. */
  get(state: unknown, similar?: unknown): unknown {
    return this.pick(this.place.get(state), similar);
  }

  /** Turns an updater of the scope's part into one of the root state. */
  lift(update: Update): Update {
    return this.place.lift((value, writeSet) =>
      withSelected(value, update(this.pick(value), writeSet), this.selection),
    );
  }

  /** A root state, with the scope's part replaced. */
  set(state: unknown, part: unknown): unknown {
    return this.lift(() => part)(state, {});
  }
}
