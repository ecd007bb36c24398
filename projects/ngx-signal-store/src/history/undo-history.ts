import { computed, Signal, signal, untracked } from '@angular/core';
import { deliverAfter } from '../core/delivery';
import { SignalStoreError } from '../core/errors';
import { findInjector, InjectorOptions, lifeOf } from '../core/lifetime';
import { placeOf, Target } from '../core/target';
import { Commit, observeWrites, stagedWrites, Write } from '../core/write';
import { entriesOf, Entry, replay } from '../replay/journal';
import { patch, share } from '../replay/patch';
import { Scope } from './scope';

/** What an undo history keeps. */
export interface UndoOptions<T> extends InjectorOptions {
  /** The number of steps. Default: 100. */
  limit?: number;
  /** The only top-level keys that are undone. */
  pick?: readonly (keyof T)[];
  /** Changes that follow each other within this many milliseconds are one step. */
  groupMs?: number;
}

/** Undo and redo for a store or a slice. */
export interface UndoHistory {
  readonly canUndo: Signal<boolean>;
  readonly canRedo: Signal<boolean>;
  /** Returns whether state changed. */
  undo(): boolean;
  /** Returns whether state changed. */
  redo(): boolean;
  clear(): void;
  /** Runs a synchronous `fn`, whose writes make no step and survive every undo. */
  skip<R>(fn: () => R): R;
  /** Until `resume`, every write counts as skipped. */
  pause(): void;
  resume(): void;
}

/** Undoing a step replays `kept`, the others' writes since it began, on the value `before` it. */
interface Step {
  before: unknown;
  own: Entry[];
  kept: Entry[];
}

/** A step that was undone: its writes, and the values that the undo went from and to. */
interface Undone {
  own: Entry[];
  from: unknown;
  to: unknown;
}

/** Past this many writes in one step, their result is kept instead. */
const MAX_ENTRIES = 1000;

/**
 * Adds undo and redo to a store or a slice. It takes back the user's own changes, and no others.
 *
 * @example
 * readonly history = undoHistory(this, { pick: ['lines'], groupMs: 500 });
 */
export function undoHistory<T>(
  target: Target<T>,
  options: UndoOptions<NoInfer<T>> = {},
): UndoHistory {
  const { limit = 100, groupMs = 0 } = options;
  const place = placeOf<unknown>(target);
  const { root, owner } = place;
  if (!(limit >= 0))
    throw new SignalStoreError('bad-argument', owner.name, 'The undo limit must be 0 or more.');
  const scope = new Scope(place, options.pick);
  const steps = signal<readonly Step[]>([]);
  const undone = signal<readonly Undone[]>([]);
  const skipped = new WeakSet<Write>();
  const moves = new WeakSet<Write>();
  let paused = false;
  let groupEnds = 0;

  const push = (step: Step): void =>
    steps.update((all) => [...all, step].slice(Math.max(0, all.length + 1 - limit)));

  function append(step: Step | undefined, list: 'own' | 'kept', entries: Entry[]): void {
    if (!step || step[list].push(...entries) <= MAX_ENTRIES) return;
    const { before } = step;
    const after = replay(root, before, step[list]);
    step[list] = [{ update: (value) => patch(value, before, after) }];
  }

  function record(commit: Commit): void {
    if (!scope.isChangedBy(commit)) return;
    const own: Entry[] = [];
    const kept: Entry[] = [];
    for (const entry of entriesOf(commit)) {
      const write = entry.write as Write;
      if (!moves.has(write))
        (paused || skipped.has(write) || (write.origin ?? 'local') !== 'local' ? kept : own).push(
          entry,
        );
    }
    if (own.length && scope.isChangedBy(commit, kept.length ? own : undefined)) {
      if (!(performance.now() < groupEnds))
        push({ before: place.get(commit.previous), own: [], kept: [] });
      append(steps().at(-1), 'own', [scope.narrow(commit, own)]);
      undone.set([]);
      groupEnds = groupMs && performance.now() + groupMs;
    }
    if (kept.length) append(steps().at(-1), 'kept', [scope.narrow(commit, kept)]);
  }

  /** Goes to a value. `then` updates the lists before any listener runs, unless the write is refused. */
  function moveTo(
    value: unknown,
    verb: string,
    then: (from: unknown, to: unknown) => void,
  ): boolean {
    const from = place.peek();
    const to = share(from, scope.pickInto(from, value));
    const write: Write = { update: (current) => patch(current, from, to), verb, origin: 'history' };
    let changed = false;
    moves.add(write);
    deliverAfter(() => {
      changed = place.write(write);
      if (changed || Object.is(from, to)) then(from, to);
      groupEnds = 0;
    });
    return changed;
  }

  function clear(): void {
    for (const write of stagedWrites() ?? []) skipped.add(write);
    steps.set([]);
    undone.set([]);
    groupEnds = 0;
  }

  const life = lifeOf(findInjector(options), owner.life);
  root.recorders.add(record);
  (root.onLogout ??= new Set()).add(clear);
  place.follow(clear, life);
  life.add(() => {
    root.recorders.delete(record);
    root.onLogout?.delete(clear);
    untracked(clear);
  });

  return {
    canUndo: computed(() => steps().length > 0),
    canRedo: computed(() => undone().length > 0),
    undo() {
      const step = untracked(steps).at(-1);
      return (
        !!step &&
        moveTo(
          untracked(() => replay(root, step.before, step.kept)),
          'undo',
          (from, to) => {
            steps.update((all) => all.slice(0, -1));
            append(untracked(steps).at(-1), 'kept', step.kept);
            undone.update((all) => [...all, { own: step.own, from, to }]);
          },
        )
      );
    },
    redo() {
      const last = untracked(undone).at(-1);
      if (!last) return false;
      const now = place.peek();
      const value = scope.differ(now, last.to)
        ? untracked(() => replay(root, now, last.own))
        : last.from;
      return moveTo(value, 'redo', (before) => {
        undone.update((all) => all.slice(0, -1));
        push({ before, own: last.own, kept: [] });
      });
    },
    clear,
    skip: (fn) => observeWrites((write) => skipped.add(write), fn),
    pause: () => void (paused = true),
    resume: () => void (paused = false),
  };
}
