import { CAUSES } from '../core/cause';
import { normalize, Root } from '../core/root';
import type { Step } from '../core/write';
import { ABSENT, changedPaths, Edit } from '../diff/diff';
import { KeyPath, pairOf, Parts, partsOf, POSITION } from '../diff/parts';
import { take } from '../diff/rebase';
import { Rules, rulesOf } from '../diff/rules';
import { share } from '../diff/share';
import { attempt } from '../utils/attempt';
import { isPlain } from '../utils/objects';
import type { Shown } from './pending-writes';
import { replay } from './replay';

/** Makes outside data leave alone what the layers show. On a replay, a failed layer shows nothing. */
export function putUnderneath(root: Root, step: Step, layers: readonly Shown[]): void {
  const { update, write } = step;
  const { rules } = root;
  step.update = (state, writeSet) => {
    const next = update(state, writeSet);
    const read = pathReader(rules);
    const held = layers.flatMap(({ diff }) =>
      diff.flatMap((edit) => heldPaths(edit, state, next, read, write.cause === 'merge')),
    );
    let layered = take(next, state, held, rules);
    // A plain write that found nothing to change, as on a row that had not loaded, still applies.
    for (const { write: own, diff, dropped } of layers) {
      const idle = !dropped && !diff.length && CAUSES[own.cause].blind;
      if (idle && attempt(() => own.update(state, {})) === state)
        layered = replay(root, layered, own);
    }
    if (layered === next) return next;
    writeSet.axis = undefined;
    return share(state, normalize(root, layered), rules);
  };
}

/** The paths at which a layer's edit still shows in `state`, and must be kept out of `next`. */
function heldPaths(
  { path, to }: Edit,
  state: unknown,
  next: unknown,
  read: PathReader,
  fromTab: boolean,
): KeyPath[] {
  if (path.at(-2) === POSITION) return to === ABSENT ? [] : [path];
  if (to === ABSENT) return [path];
  const [shown, rules] = read(state, path);
  if (!isPlain(to) || !pairOf(to, shown, rules)) {
    return Object.is(share(shown, to), shown) ? [path] : [];
  }
  const [incoming] = read(next, path);
  if (!pairOf(to, incoming, rules)) return [path];
  // Another tab can edit inside an added row only after it has seen the row, so its edit is newer.
  if (fromTab) return [];
  return changedPaths(incoming, shown, rules)
    .filter(([key]) => Object.hasOwn(to, key as string))
    .map((inner) => [...path, ...inner]);
}

/** Gives the value at a path in a state, and its rules. */
type PathReader = (state: unknown, path: KeyPath) => [unknown, Rules | undefined];

/** A reader that splits each list only once. */
function pathReader(rootRules: Rules): PathReader {
  const split = new Map<unknown, Parts | undefined>();
  return (value, path) => {
    let rules: Rules | undefined = rootRules;
    for (const key of path) {
      if (!split.has(value)) split.set(value, partsOf(value, rules));
      value = split.get(value)?.get(key);
      rules = rulesOf(rules, key);
    }
    return [value, rules];
  };
}
