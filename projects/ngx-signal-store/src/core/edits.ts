import { Diff, diff } from '../diff/diff';
import type { KeyPath } from '../diff/parts';
import type { Rules } from '../diff/rules';
import { containersOf } from './containers';
import type { Commit } from './root';

/** A part of a root state, such as a place. */
export interface View {
  get(state: unknown): unknown;
  rules(): Rules;
  /** The keys that lead to it. */
  readonly path: KeyPath;
}

/**
 * What a commit has changed, in the whole state or in a part. The states are compared once, for
 * whoever asks first. Of a list that a collection has written, only the written rows are compared.
 */
export function editsOf(commit: Commit, view?: View): Diff {
  const { root, previous, state } = commit;
  const [from, to] = view ? [view.get(previous), view.get(state)] : [previous, state];
  if (Object.is(from, to)) return [];
  const rules = view?.rules() ?? root.rules;
  let found = commit.edits?.get(rules);
  if (!found || found.to !== to) {
    const containers = commit.operations.length === 1 ? containersOf(commit, view?.path) : [];
    found = { to, edits: diff(from, to, rules, containers) };
  }
  (commit.edits ??= new Map()).set(rules, found);
  return found.edits;
}
