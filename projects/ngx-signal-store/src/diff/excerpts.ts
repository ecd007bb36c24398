import { attempt } from '../utils/attempt';
import type { RowIndex } from './row-index';
import type { RowAccess } from './rules';
import { Cut, revisionOf, spliced } from './splices';

/** Lets the functions of this folder work on the few rows that a change concerns, however long the list is. */
export class Excerpts implements RowAccess {
  readonly index: RowIndex<unknown, unknown>;
  readonly #idOf: unknown;

  /** `idOf` is that of the list's rules. What a diff has found out with it need not be checked again. */
  constructor(index: RowIndex<unknown, unknown>, idOf: unknown) {
    this.index = index;
    this.#idOf = idOf;
  }

  isKeyed(list: unknown): list is unknown[] {
    if (!Array.isArray(list)) return false;
    return revisionOf(list).keyedBy === this.#idOf || !!attempt(() => this.index.isDistinct(list));
  }

  edit(
    list: unknown[],
    ids: readonly unknown[],
    edit: (excerpt: unknown[], model: unknown[]) => unknown,
    model: unknown[] = [],
  ): unknown[] {
    const wanted = new Set(ids);
    const inModel = model.length ? this.#withPredecessors(model, wanted, list) : [];
    // A row whose predecessor is gone goes to the end, so the last row is always there.
    const positions = ascending([...this.#positions(list, wanted), list.length - 1]);

    // Each stretch of positions starts with a row that `edit` leaves alone, and that marks it afterwards.
    const stretches = [{ at: 0, removed: 0, items: [] as unknown[] }];
    const markers = new Map<unknown, (typeof stretches)[number]>();
    const excerpt: unknown[] = [];
    for (const at of positions) {
      let stretch = stretches[stretches.length - 1];
      if (at > stretch.at + stretch.removed) {
        stretches.push((stretch = { at, removed: 0, items: [] }));
        markers.set(list[at - 1], stretch);
        excerpt.push(list[at - 1]);
      }
      stretch.removed++;
      excerpt.push(list[at]);
    }
    let [stretch] = stretches;
    for (const row of edit(excerpt, inModel) as unknown[]) {
      const marked = markers.get(row);
      if (marked) stretch = marked;
      else stretch.items.push(row);
    }
    const result = spliced(
      list,
      stretches.map((cut) => trimmed(cut, list)),
    );
    revisionOf(result).keyedBy = revisionOf(list).keyedBy;
    return this.index.follow(result);
  }

  /** The rows of `model` with `ids`. The nearest predecessor of each that `list` has is added to both. */
  #withPredecessors(model: unknown[], ids: Set<unknown>, list: unknown[]): unknown[] {
    const { index } = this;
    const positions = this.#positions(model, ids);
    const own = new Set(positions);
    for (let at of own) {
      do at--;
      while (at >= 0 && !own.has(at) && index.find(list, index.idOf(model[at])) < 0);
      positions.push(at);
    }
    const rows = ascending(positions).map((at) => model[at]);
    for (const row of rows) ids.add(index.idOf(row));
    return rows;
  }

  #positions(list: unknown[], ids: Iterable<unknown>): number[] {
    return ascending(Array.from(ids, (id) => this.index.find(list, id)));
  }
}

function ascending(positions: readonly number[]): number[] {
  return [...new Set(positions)].filter((at) => at >= 0).sort((a, b) => a - b);
}

/** A cut without the rows at either end that it would only put back. */
function trimmed({ at, removed, items }: Cut<unknown>, list: unknown[]): Cut<unknown> {
  let [start, end] = [0, items.length];
  for (; removed && start < end && items[start] === list[at]; start++, at++) removed--;
  for (; removed && start < end && items[end - 1] === list[at + removed - 1]; end--) removed--;
  return { at, removed, items: items.slice(start, end) };
}
