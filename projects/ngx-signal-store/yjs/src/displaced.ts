import { ɵobjects, ɵparts } from 'ngx-signal-store';
import type { Branch } from './branch';
import { containerId, Entry, generationOf, keyOf } from './layout';

/**
 * Two writers that create one list, Map or Set side by side may give it different ids, as release
 * 0.2.0 does. One entry then displaces the other. The container whose creator saw no entry yields:
 * the other is put back in force, and gets copies of its parts. So the entries inside the other,
 * and inside those parts, stay valid even if they arrive later. An object is never put back or
 * blended, because it may be a session that has ended.
 *
 * Gives the keys and texts to write, now that `branch` has another entry in place of `old`.
 */
export function reconcile(branch: Branch, old: Entry): [key: string, text: string][] {
  const { entry, tree, rules } = branch;
  const first = containerId(old.owner, undefined);
  if (entry?.key !== old.key || (entry.id === first) === (old.id === first)) return [];
  // A later count follows a removal, which wins.
  if (generationOf(entry)) return [];
  const { value, id, key, text, path } = entry.id === first ? old : entry;
  const sameKind = ɵobjects.kindOf(old.value) === ɵobjects.kindOf(entry.value);
  if (!id || !sameKind || ɵobjects.isRecord(value) || !ɵparts.partsOf(value, rules)) return [];

  const writes: [string, string][] = id === old.id ? [[key, text]] : [];
  for (const [part, { entries }] of tree?.children ?? []) {
    const moved = entries.get(first);
    // A removal also reaches a copy that another client has made.
    if (moved && (moved.value === ɵparts.ABSENT || !entries.has(id))) {
      writes.push([keyOf(id, [...path, part as string]), moved.text]);
    }
  }
  return writes;
}
