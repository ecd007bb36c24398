import { computed, Signal, untracked } from '@angular/core';
import { observeWritesAndTasks } from '../core/observe-writes';
import { addHooks, Root } from '../core/root';
import type { Write } from '../core/write';
import { KeyPath, startsWith } from '../diff/parts';
import { onEpochEnd } from '../logout/epoch';
import { OrEmpty } from '../places/or-empty';
import { Scope } from '../places/scope';
import { placeOf, Target } from '../places/target';
import { SignalStoreError } from '../utils/errors';
import { findInjector, InjectorOptions, lifetimeOf, register } from '../utils/lifetime';
import { Timeline } from './timeline';

/** The options of `undoHistory`. */
export interface UndoOptions<T> extends InjectorOptions {
  /** The number of steps that are kept. Default: 100. */
  limit?: number;
  /** The only top-level keys that are undone. */
  pick?: readonly (keyof NonNullable<T>)[];
  /** Changes that follow each other within this many milliseconds are one step. */
  groupMs?: number;
}

/** Undo and redo for a store or a slice. */
export interface UndoHistory {
  readonly canUndo: Signal<boolean>;
  readonly canRedo: Signal<boolean>;
  /** Reverts the last step. Returns whether state changed. */
  undo(): boolean;
  /** Restores the step that was last undone. Returns whether state changed. */
  redo(): boolean;
  /** Forgets all steps. */
  clear(): void;
  /** Runs `fn`, which must be synchronous. Its writes, and those of the tasks that it calls, are never undone. */
  skip<R>(fn: () => R): R;
  /** Treats every write as skipped, until `resume` is called. */
  pause(): void;
  /** Ends a pause. */
  resume(): void;
}

const histories = /* @__PURE__ */ new WeakMap<Root, Set<{ scope: Scope; clear(): void }>>();

/** Clears each history that reaches some paths of a store, whose data has been exchanged for unrelated data. */
export function clearHistories(root: Root, paths: readonly KeyPath[]): void {
  for (const { scope, clear } of histories.get(root) ?? []) {
    const own = scope.selection.pick.map((path) => [...scope.path, ...path]);
    if (own.some((a) => paths.some((b) => startsWith(a, b) || startsWith(b, a)))) clear();
  }
}

/**
 * Adds undo and redo to a store or a slice. An undo keeps other tabs' changes, except inside a row or an object that it removes.
 *
 * @example
 * readonly history = undoHistory(this, { pick: ['lines'], groupMs: 500 });
 */
export function undoHistory<T>(
  target: Target<T>,
  options: UndoOptions<NoInfer<T>> = {},
): UndoHistory {
  const { limit = 100, groupMs = 0, pick } = options;
  const place = placeOf<unknown>(target);
  const { root, owner } = place;
  if (!(limit >= 0)) {
    throw new SignalStoreError('bad-argument', owner.name, 'The undo limit must be 0 or more.');
  }
  // Undoing the first picked key of a missing object must not take the other keys along.
  const scope = new Scope(pick ? new OrEmpty(place, {}) : place, { pick });
  const timeline = new Timeline(scope, limit, groupMs);
  const { done, undone } = timeline;
  const clear = (): void => timeline.clear();
  const skip = (write: Write): unknown => timeline.skipped.add(write);

  const lifetime = lifetimeOf(findInjector(options) ?? owner.injector, owner.lifetime);
  addHooks(root, timeline, lifetime);
  if (!histories.has(root)) histories.set(root, new Set());
  register(histories.get(root), { scope, clear }, lifetime);
  onEpochEnd(root, clear, lifetime);
  place.follow(clear, lifetime);
  lifetime.add(clear);

  return {
    canUndo: computed(() => done.size() > 0),
    canRedo: computed(() => undone.size() > 0),
    undo: () => untracked(() => timeline.move('undo', done, undone)),
    redo: () => untracked(() => timeline.move('redo', undone, done)),
    clear,
    skip: (fn) => observeWritesAndTasks(skip, fn),
    pause: () => void (timeline.paused = true),
    resume: () => void (timeline.paused = false),
  };
}
