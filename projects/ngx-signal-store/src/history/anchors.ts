import { Diff, Edit } from '../diff/diff';
import { ABSENT, POSITION } from '../diff/parts';
import { sameItems } from '../utils/arrays';

/**
 * Corrects the positions in later diffs for one that is dropped. Example: a call removes the first
 * row, the user removes the next, and the call fails. Undo must now put that row back second, not first.
 */
export function reanchor(dropped: Diff, later: readonly { diff: Diff }[]): void {
  for (const gone of dropped.filter(isPlacement).reverse()) {
    const [list, id] = [listOf(gone), gone.path.at(-1)];
    /** The row in front of the one that the dropped edit removed or added. */
    let anchor = gone.after;
    const correct = (edit: Edit): Edit => {
      if (!isPlacement(edit) || !sameItems(listOf(edit), list)) return edit;
      const { path, to, after } = edit;
      if (to === ABSENT && path.at(-1) === anchor) anchor = after;
      else if (gone.to === ABSENT) return after === anchor ? { ...edit, after: id } : edit;
      else if (after === id) return { ...edit, after: anchor };
      else if (after === anchor && to !== ABSENT) anchor = path.at(-1);
      return edit;
    };
    for (const delta of later) delta.diff = delta.diff.map(correct);
  }
}

function isPlacement({ from, to }: Edit): boolean {
  return from === ABSENT || to === ABSENT;
}

function listOf({ path }: Edit): readonly unknown[] {
  return path.slice(0, path.at(-2) === POSITION ? -2 : -1);
}
