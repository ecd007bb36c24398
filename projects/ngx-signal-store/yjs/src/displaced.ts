import { ɵobjects, ɵparts } from 'ngx-signal-store';
import type { Branch } from './branch';
import { containerId, Entry, keyOf } from './layout';

/**
 * Two writers that create one container side by side may give it different ids, as release 0.2.0
 * does. One entry then displaces the other. The container whose creator saw no entry always yields:
 * the other is put back in force, and gets copies of its parts. So the entries inside the other,
 * and inside those parts, stay valid even if they arrive later.
 *
 * Gives the keys and texts to write, now that `branch` has another entry in place of `old`.
 */
export function reconcile(branch: Branch, old: Entry): [key: string, text: string][] {
  const { entry, tree } = branch;
  const first = containerId(old.owner, undefined);
  if (entry?.key !== old.key || (entry.id === first) === (old.id === first)) return [];
  const { value, id, key, text, path } = entry.id === first ? old : entry;
  const isObject = ɵobjects.isRecord(value);
  if (
    !id ||
    !ɵparts.partsOf(value, branch.rules) ||
    ɵobjects.kindOf(old.value) !== ɵobjects.kindOf(entry.value)
  ) {
    return [];
  }

  const writes: [string, string][] = id === old.id ? [[key, text]] : [];
  // An object that was written whole stays one value.
  if (isObject && !ɵparts.isEmpty(value)) return writes;
  for (const [part, { entries }] of tree?.children ?? []) {
    const moved = entries.get(first);
    // A removal also reaches a copy that another client has made.
    const isNews = moved?.value === ɵparts.ABSENT ? entries.has(id) : !entries.has(id);
    if (moved && isNews) writes.push([keyOf(id, [...path, part as string]), moved.text]);
  }
  return writes;
}
