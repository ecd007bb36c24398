import type { Root } from '../core/root';
import type { KeyPath } from '../diff/parts';
import type { Rules } from '../diff/rules';
import { getKey } from '../utils/objects';

/**
 * How many lists keep their rules after they have left the state, since an undo may bring one back.
 */
const KEPT = 200;

/** For each store: the lists whose last `EntityStore` has ended, oldest first, and when to look at them again. */
const retired = /* @__PURE__ */ new WeakMap<Root, { paths: Map<string, KeyPath>; limit: number }>();

/** Takes note that no store is mounted on a list any more. Without this, a list for each id would leave its rules for good. */
export function retire(root: Root, path: KeyPath): void {
  const known = retired.get(root) ?? { paths: new Map<string, KeyPath>(), limit: 2 * KEPT };
  const { paths } = known;
  const name = path.map(String).join('\n');
  retired.set(root, known);
  paths.delete(name);
  if (paths.set(name, path).size < known.limit) return;
  for (const [name, path] of [...paths].slice(0, -KEPT)) {
    if (!forget(root.rules, root.present, path)) paths.delete(name);
  }
  known.limit = 2 * Math.max(KEPT, paths.size);
}

/**
 * Drops the rules at a path, unless a store is mounted there or the state has the list. Returns
 * `true` in the second case, so that the path is checked again later.
 */
function forget(rules: Rules, value: unknown, [key, ...rest]: KeyPath): boolean {
  const inner = rules.parts?.get(key);
  if (!inner) return false;
  const part = getKey(value, key as string);
  if (!rest.length && inner.rows) return false;
  if (rest.length ? forget(inner, part, rest) : part !== undefined) return true;
  if (!inner.atomic && (!rest.length || !(inner.parts?.size || inner.idOf))) {
    rules.parts?.delete(key);
  }
  return false;
}
