import { ABSENT, KeyPath, partIn, Parts, partsOf } from './parts';
import { Rules, rulesOf } from './rules';

/** Gives a function that reads the part at a path of a value, or `ABSENT`, with its rules. It splits each value only once. */
export function readPath(
  whole: unknown,
  wholeRules: Rules,
): (path: KeyPath) => [unknown, Rules | undefined] {
  const split = new Map<unknown, Parts | undefined>();
  function partOf(value: unknown, key: unknown, rules: Rules | undefined): unknown {
    if (rules?.rows?.isKeyed(value)) return value[rules.rows.index.find(value, key)] ?? ABSENT;
    if (!split.has(value)) split.set(value, partsOf(value, rules));
    return partIn(split.get(value), key);
  }
  return (path) => {
    let [value, rules]: [unknown, Rules | undefined] = [whole, wholeRules];
    for (const key of path) [value, rules] = [partOf(value, key, rules), rulesOf(rules, key)];
    return [value, rules];
  };
}
