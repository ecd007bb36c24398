import { computed, Signal, signal, untracked } from '@angular/core';
import { stagedWrites } from '../core/batch';
import type { Commit, Updater, Write } from '../core/commit';
import { deliverAfter } from '../core/delivery';
import { SignalStoreError } from '../core/errors';
import { addHooks } from '../core/hooks';
import { findInjector, InjectorOptions, lifeOf } from '../core/lifetime';
import { ongoing } from '../core/ongoing';
import { placeOf, Target } from '../core/target';
import { observeWrites } from '../core/write';
import { DerivedWrite, entriesOf, Entry, replay } from '../replay/journal';
import { patch, share } from '../replay/patch';
import { Scope } from './scope';
import { Edit, Steps, survives } from './steps';

/** What an undo history keeps. */
export interface UndoOptions<T> extends InjectorOptions {
  /** The number of steps. Default: 100. */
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

/** A step that was undone: its writes, and the values that the undo went from and to. */
interface Undone {
  own: Edit[];
  from: unknown;
  to: unknown;
}

/**
 * Adds undo and redo to a store or a slice. It never takes back another tab's change.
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
  if (!(limit >= 0)) {
    throw new SignalStoreError('bad-argument', owner.name, 'The undo limit must be 0 or more.');
  }
  const scope = new Scope(place, options.pick);
  const steps = new Steps(root, limit);
  const undone = signal<readonly Undone[]>([]);
  const skipped = new WeakSet<Write>();
  const moves = new WeakSet<Write>();
  /** While paused, how many writes the open batch had when the pause began. */
  let pausedAt: number | undefined;
  let groupEnds = 0;
  /** A run of time travel. It is one edit, so that going back and forth adds up to nothing. */
  let trip: { from: unknown; to: unknown } | undefined;

  function record(commit: Commit): void {
    const { reverts } = commit.writes[0] as DerivedWrite;
    strikeUndone(commit);
    if (!scope.isChangedBy(commit)) return;
    trip = undefined;
    const entries = entriesOf(commit).filter(({ write }) => !moves.has(write as Write));
    // A failed optimistic write leaves no step to undo.
    if (reverts && entries.length === 1 && steps.strike(reverts.writes)) {
      return void (groupEnds = 0);
    }
    const isOwn = (entry: Entry): boolean =>
      pausedAt === undefined &&
      !skipped.has(entry.write as Write) &&
      (entry.write?.origin ?? 'local') === 'local';
    const own = entries.filter(isOwn);
    const kept = entries.filter((entry) => !isOwn(entry));
    if (own.length && (!kept.length || scope.isChangedBy(commit, own))) {
      if (!(performance.now() < groupEnds)) steps.push(place.get(commit.previous), []);
      steps.append('own', [scope.narrow(commit, own)]);
      undone.set([]);
      groupEnds = groupMs && performance.now() + groupMs;
    }
    if (kept.length) steps.append('kept', [scope.narrow(commit, kept)]);
  }

  /** A failed optimistic write that was undone meanwhile cannot be redone. */
  function strikeUndone({ writes: [write] }: Commit): void {
    const { reverts } = write as DerivedWrite;
    if (!reverts || moves.has(write)) return;
    undone.update((all) =>
      all.flatMap((step) => {
        const own = step.own.filter((edit) => survives(edit, reverts.writes));
        if (own.length === step.own.length) return step;
        return own.length ? { own, from: replay(root, step.to, own), to: step.to } : [];
      }),
    );
  }

  function recordTrip({ previous, state }: Commit): void {
    const current = trip ?? { from: place.get(previous), to: undefined };
    if (!trip) {
      steps.append('kept', [
        { update: (value) => patch(value, current.from, current.to), writes: [] },
      ]);
    }
    current.to = place.get(state);
    trip = current;
  }

  /** Makes a move. `then` updates the lists before any listener runs, unless the write is refused. */
  function move(write: DerivedWrite, idle: boolean, then: () => void): boolean {
    let changed = false;
    moves.add(write);
    if (ongoing.batch) write.revoked = checkpoint();
    deliverAfter(() => {
      changed = place.write(Object.assign(write, { origin: 'history' as const }));
      if (changed || idle) then();
      groupEnds = 0;
      trip = undefined;
    });
    return changed;
  }

  /** Gives a function that puts both lists back as they are now. */
  function checkpoint(): () => void {
    const restoreSteps = steps.checkpoint();
    const undoneNow = undone();
    return () => {
      restoreSteps();
      undone.set(undoneNow);
    };
  }

  function undo(): boolean {
    const step = steps.last;
    if (!step) return false;
    const from = place.peek();
    const to = share(from, scope.pickInto(from, replay(root, step.before, step.kept)));
    const writes = new Set(step.own.flatMap((edit) => edit.writes));
    const reverts = writes.size
      ? { writes, rest: (update: Updater<unknown>) => scope.outside(update) }
      : undefined;
    return move(
      { update: (value) => patch(value, from, to), verb: 'undo', reverts },
      Object.is(from, to),
      () => {
        steps.pop();
        undone.update((all) => [...all, { own: step.own, from, to }]);
      },
    );
  }

  function redo(): boolean {
    const last = undone().at(-1);
    if (!last) return false;
    const again = (value: unknown): unknown =>
      share(
        value,
        scope.pickInto(
          value,
          scope.differ(value, last.to) ? replay(root, value, last.own) : last.from,
        ),
      );
    const before = place.peek();
    const write: DerivedWrite = { update: again, verb: 'redo' };
    return move(write, Object.is(again(before), before), () => {
      undone.update((all) => all.slice(0, -1));
      steps.push(before, [{ update: (value) => replay(root, value, last.own), writes: [write] }]);
    });
  }

  function clear(): void {
    for (const write of stagedWrites() ?? []) {
      skipped.add(write);
      // What was cleared stays cleared, even if the open batch is taken back.
      if (moves.has(write)) write.revoked = undefined;
    }
    steps.clear();
    untracked(() => undone.set([]));
    groupEnds = 0;
    trip = undefined;
  }

  const life = lifeOf(findInjector(options) ?? owner.injector, owner.life);
  addHooks(root, { record, idle: strikeUndone, travel: recordTrip, logout: clear }, life);
  place.follow(clear, life);
  life.add(clear);

  return {
    canUndo: computed(() => steps.count() > 0),
    canRedo: computed(() => undone().length > 0),
    undo: () => untracked(undo),
    redo: () => untracked(redo),
    clear,
    skip: (fn) => observeWrites((write) => skipped.add(write), fn),
    pause: () => void (pausedAt ??= stagedWrites()?.length ?? 0),
    resume() {
      // The writes of an open batch are recorded at its end, when the pause is over.
      for (const write of stagedWrites()?.slice(pausedAt ?? Infinity) ?? []) skipped.add(write);
      pausedAt = undefined;
    },
  };
}
