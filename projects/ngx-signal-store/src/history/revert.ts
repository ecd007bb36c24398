import type { Updater } from '../core/write';
import { apply } from '../diff/apply';
import { Diff, diff, invert } from '../diff/diff';
import type { KeyPath } from '../diff/parts';
import { rebase } from '../diff/rebase';
import type { Rules } from '../diff/rules';
import { share } from '../diff/share';
import type { Scope } from '../places/scope';
import { normalizeIn } from './in-scope';

/** One change within the scope of a history. */
export interface Delta {
  diff: Diff;
  /** Whether it belongs to the step, as opposed to a skipped write or another tab's. */
  own: boolean;
  /** The call of a task that made it. */
  readonly call?: object;
  /** For a skipped updater function, which is run again without the step. */
  readonly update?: Updater<unknown>;
  /**
   * For an undo or a redo: the containers that it empties or fills. Any other list that it restores
   * counts as one value, which a redo removes whole.
   */
  containers?: KeyPath[];
  /** The same change as it is on the confirmed state, without the open optimistic writes. */
  confirmed?: { readonly branch: object; readonly delta: Delta };
}

/** Deltas as they are on a branch of the state or, without one, as they are displayed. */
export function onBranch(deltas: readonly Delta[], branch: object | undefined): Delta[] {
  return deltas.map((delta) =>
    branch && delta.confirmed?.branch === branch
      ? { ...delta.confirmed.delta, own: delta.own }
      : delta,
  );
}

/** The outcome of taking a step back. */
export interface Reverted {
  readonly value: unknown;
  readonly changed: boolean;
  /** The containers that it may have retracted, or created again. */
  readonly containers: KeyPath[];
  /** The others' changes, as they are without the step. */
  readonly kept: Delta[];
}

/**
 * Takes back the own deltas among all since a step began. It goes back to the value before the
 * step, and makes the others' changes again. So a field that they overwrote keeps their value,
 * and a container that the step created stays for what they put in it.
 */
export function revert(deltas: readonly Delta[], current: unknown, scope: Scope): Reverted {
  const rules = scope.rules();
  const others: { updates: Updater<unknown>[]; from: unknown; to: unknown }[] = [];
  const containers = containersIn(deltas);
  let value = current;
  for (const run of runsOf(deltas).reverse()) {
    const to = value;
    value = rewind(value, run, rules);
    const updates = run.flatMap(({ update }) => update ?? []);
    if (!run[0].own) others.unshift({ updates, from: value, to });
  }

  const kept = others.map(({ updates, from, to }, at): Delta => {
    const previous = value;
    const update = updates.length ? inSequence(updates) : undefined;
    value = update ? update(value) : rebase(value, from, to, rules, containers);
    if (at === others.length - 1) value = share(current, normalizeIn(scope, value), rules);
    return { diff: diff(previous, value, rules, containers), own: false, update };
  });
  if (!others.length) value = normalizeIn(scope, value);
  const changed = diff(current, value, rules).length > 0;
  return {
    value,
    changed,
    kept,
    containers: deltas.flatMap((delta) => delta.containers ?? containersIn([delta])),
  };
}

/** One delta in place of a `run` that follows the `earlier` deltas of a step. */
export function collapse(earlier: Delta[], run: Delta[], current: unknown, scope: Scope): Delta {
  const rules = scope.rules();
  const before = rewind(current, run, rules);
  const delta = { own: run[0].own, diff: diff(before, current, rules, containersIn(run)) };
  if (!run.some(({ update }) => update)) return delta;
  // The updaters are dropped to save memory. Their effect without this step is kept as a diff.
  const from = revert(earlier, before, scope).value;
  const to = revert([...earlier, ...run], current, scope).value;
  return { ...delta, update: applying(diff(from, to, rules), rules) };
}

function containersIn(deltas: readonly Delta[]): KeyPath[] {
  return deltas.flatMap(({ diff }) =>
    diff.filter(({ container }) => container).map(({ path }) => path),
  );
}

function applying(edits: Diff, rules: Rules): Updater<unknown> {
  return (value) => apply(value, edits, rules);
}

/** The value before some deltas. */
function rewind(value: unknown, deltas: readonly Delta[], rules: Rules): unknown {
  return apply(value, invert(deltas.flatMap((delta) => delta.diff)), rules);
}

/** Groups neighbours of one kind. A run counts by its net effect, in which changes may cancel out. */
function runsOf(deltas: readonly Delta[]): Delta[][] {
  const runs: Delta[][] = [];
  for (const delta of deltas) {
    const run = runs.at(-1);
    if (run?.[0].own === delta.own && !run[0].update === !delta.update) run.push(delta);
    else runs.push([delta]);
  }
  return runs;
}

function inSequence(updates: readonly Updater<unknown>[]): Updater<unknown> {
  return (start) => updates.reduce((value, update) => update(value), start);
}
