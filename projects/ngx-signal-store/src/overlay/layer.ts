import { withContext } from '../core/context';
import { propose } from '../core/dispatch';
import { changes, Root } from '../core/root';
import { operationOf, Write } from '../core/write';
import type { Edit } from '../diff/diff';
import type { KeyPath } from '../diff/parts';
import { patchOf } from '../pending/patch';

/** A function whose writes are shown on top of the stores, and are no part of their state. */
export interface Layer {
  /** Makes the writes. It runs again when the state underneath changes. */
  run(): void;
  /** Whether a store must not show them, as when its state includes them already. */
  skips(root: Root): boolean;
  /** Whether data from a server may include them, and so must leave alone what they change. */
  holds(): boolean;
}

/** What a layer did when it last ran. */
export interface Effect {
  readonly edits: Map<Root, Edit[]>;
  /** The parts that it has named or changed. Each path starts with its root store. */
  readonly reach: KeyPath[];
  /**
   * Set if it has thrown or made no write. What it depends on is unknown then, so it runs again
   * after any change.
   */
  isBlank: boolean;
  /** Set if it has thrown. */
  failure?: { readonly error: unknown };
}

/** The effect of a layer that has not run. */
export function noEffect(): Effect {
  return { edits: new Map(), reach: [], isBlank: true };
}

/**
 * Runs a layer on what the stores show. Its writes go straight to their trees, so no feature records them.
 * `enter` is told of each store before that. If the layer throws, its writes are taken back.
 */
export function runLayer(layer: Layer, enter: (root: Root) => void): Effect {
  const effect = noEffect();
  const before = new Map<Root, unknown>();

  function show(root: Root, write: Write): boolean {
    effect.isBlank = false;
    if (layer.skips(root)) return false;
    enter(root);
    const operation = operationOf(write);
    root.hooks?.forEach((hooks) => hooks.prepare?.(operation));
    const commit = propose(root, operation, root.tree.value);
    const { edits, reach } = patchOf(commit);
    if (!before.has(root)) before.set(root, commit.previous);
    if (typeof ngDevMode === 'undefined' || ngDevMode) root.guard?.(commit.state);
    root.tree.update(commit.state, operation.writeSet, true);
    if (!effect.edits.has(root)) effect.edits.set(root, []);
    for (const edit of edits) effect.edits.get(root)?.push(edit);
    for (const path of reach) effect.reach.push([root, ...path]);
    return changes(commit);
  }

  try {
    // A layer may run during any write, and must not be taken for part of that.
    withContext('describe', undefined, () => withContext('dispatch', show, () => layer.run()));
    return effect;
  } catch (error) {
    for (const [root, state] of before) root.tree.update(state, undefined, true);
    return { ...noEffect(), failure: { error } };
  }
}
