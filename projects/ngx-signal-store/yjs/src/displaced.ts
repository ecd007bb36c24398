import { ɵobjects, ɵparts } from 'ngx-signal-store';
import { compareIDs, Item, iterateDeletedStructs, YMapEvent } from 'yjs';
import type { Branch } from './branch';
import { Entry, generationOf, keyOf } from './layout';

/**
 * The keys whose entry has lost a conflict, as opposed to being replaced by a writer who saw it.
 * Yjs puts a write directly to the right of the one that it replaces, and names that as its origin.
 */
export function displacedKeys(event: YMapEvent<unknown>): string[] {
  const { transaction, target } = event;
  const keys: string[] = [];
  iterateDeletedStructs(transaction, transaction.deleteSet, (item) => {
    if (!(item instanceof Item) || item.parent !== target || event.adds(item)) return;
    const { right, lastId, parentSub } = item;
    if (right && parentSub !== null && !compareIDs(right.origin, lastId)) keys.push(parentSub);
  });
  return keys;
}

/**
 * Two writers that create one list, Map or Set side by side may give it different ids. Release 0.2.0
 * always does, and so does a device that has meanwhile removed its own. One entry then displaces the other.
 * The container of higher rank is put in force, and gets copies of the other's parts. So the entries
 * inside it, and inside those parts, stay valid even if they arrive later. An object is never put back or
 * blended, because it may be a session that has ended.
 *
 * Gives the keys and texts to write, now that `branch` has another entry in place of `old`.
 */
export function reconcile(branch: Branch, old: Entry): [key: string, text: string][] {
  const { entry, tree, rules } = branch;
  if (entry?.key !== old.key || ɵobjects.isRecord(old.value) || !ɵparts.partsOf(old.value, rules)) {
    return [];
  }
  const parts = [...(tree?.children ?? [])];
  // Any other entry may follow a removal of this very container, after a third client had put it back.
  if (generationOf(old) === undefined && generationOf(entry) !== 0) return [];
  if (ɵparts.isMissing(entry.value)) {
    const hasParts =
      !ɵparts.isEmpty(old.value, rules) ||
      parts.some(([, { entries }]) => entries.has(old.id ?? ''));
    return hasParts ? [[old.key, old.text]] : [];
  }

  const [kept, other] = rankOf(old) > rankOf(entry) ? [old, entry] : [entry, old];
  const { id, key, text, path } = kept;
  const sameKind = ɵobjects.kindOf(old.value) === ɵobjects.kindOf(entry.value);
  if (!id || !other.id || id === other.id || !sameKind || !ɵparts.partsOf(kept.value, rules)) {
    return [];
  }

  const writes: [string, string][] = kept === old ? [[key, text]] : [];
  for (const [part, { entries }] of parts) {
    const moved = entries.get(other.id);
    // A removal also reaches a copy that another client has made.
    if (moved && (moved.value === ɵparts.ABSENT || !entries.has(id))) {
      writes.push([keyOf(id, [...path, part as string]), moved.text]);
    }
  }
  return writes;
}

/** A container with a random id ranks highest, because its rows are inside its entry and cannot be copied. */
function rankOf(entry: Entry): number {
  return generationOf(entry) ?? Infinity;
}
