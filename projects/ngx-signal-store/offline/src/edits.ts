import {
  ɵapply,
  ɵattempt,
  ɵDiff,
  ɵisSelected,
  ɵplaceOf,
  ɵsavedRoots,
  ɵstoredEdits,
  Target,
} from 'ngx-signal-store';
import type { SavedCall } from './format';
import { includes, Root } from './receipts';
import { savedCopy } from './values';

// Once one store has a call's writes, `optimistic` cannot run again for the others: what it reads
// has changed, as when it moves a row from that store. From then on, the call stands for its edits.

/** What a call changes in each store. */
export type Edits = ReadonlyMap<Root, ɵDiff>;

/** Those of some edits that pass a test. */
export function filtered(edits: Edits, test: (root: Root, edit: ɵDiff[number]) => boolean): Edits {
  const rest = Array.from(
    edits,
    ([root, all]) => [root, all.filter((edit) => test(root, edit))] as const,
  );
  return new Map(rest.filter(([, some]) => some.length));
}

/** Whether a store lacks an edit of a call. A receipt says nothing of the parts that are not saved. */
export function lacks(root: Root, call: SavedCall, { path }: ɵDiff[number]): boolean {
  const saved = ɵsavedRoots.get(root);
  return !includes(root, call) || (!!saved?.inUse && !ɵisSelected(path, saved.scope.selection));
}

/** Whether a store gets an edit from the tab that has sent its call. */
export function getsFromSender(root: Root, { path }: ɵDiff[number]): boolean {
  const saved = ɵsavedRoots.get(root);
  return !!saved?.inUse?.sync && ɵisSelected(path, saved.scope.selection);
}

/** Makes some edits, with one write to each store. */
export function writeEdits(edits: Edits): void {
  for (const [root, some] of edits) {
    const update = (state: unknown): unknown => ɵapply(state, some, root.rules);
    ɵplaceOf(root.store as Target<unknown>).write({ update, cause: 'update' });
  }
}

/** The edits to save with a done call, by storage key. A call that writes to one saved store needs none. */
export function packEdits(edits: Edits): SavedCall['edits'] {
  const packed = [...edits].flatMap(([root, some]) => {
    const key = ɵsavedRoots.get(root)?.inUse?.key;
    return key === undefined ? [] : [[key, some.map(ɵstoredEdits.packEdit)] as const];
  });
  return packed.length > 1
    ? (ɵattempt(() => savedCopy(Object.fromEntries(packed))) as SavedCall['edits'])
    : undefined;
}

/** The saved edits of a call, for those of some stores that have any. */
export function unpackEdits({ edits }: SavedCall, roots: readonly Root[]): Edits {
  return new Map(
    (edits ? roots : []).flatMap((root) => {
      const some = edits?.[ɵsavedRoots.get(root)?.inUse?.key as string];
      return Array.isArray(some) ? [[root, some.map(ɵstoredEdits.unpackEdit)]] : [];
    }),
  );
}
