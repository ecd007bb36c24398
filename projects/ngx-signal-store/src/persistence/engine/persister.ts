import { signal, untracked } from '@angular/core';
import { context } from '../../core/context';
import type { Logout } from '../../logout/logouts';
import { SignalStoreError } from '../../utils/errors';
import type { Job } from '../../utils/job';
import { report } from '../../utils/report';
import type { PersistenceStatus } from '../persistence-of';
import type { Medium, MediumClass } from './medium';
import { Clearance, Idle, nextPhase, Phase, PhaseEvent } from './phase';
import { Replica } from './replica';
import { Rounds } from './rounds';
import type { Slot } from './slot';
import { INTERRUPTED, Overdue } from './storage-call';

/**
 * Keeps one store and its saved data in step. All storage access happens in rounds, so saves
 * arrive in order, and nothing is saved unless the read before it succeeded.
 */
export class Persister {
  readonly status = signal<PersistenceStatus>('loading');
  readonly error = signal<SignalStoreError | undefined>(undefined);
  #markReady?: () => void;
  readonly ready = new Promise<void>((resolve) => (this.#markReady = resolve));
  readonly replica: Replica;
  readonly medium: Medium;

  readonly #slot: Slot;
  readonly #rounds = new Rounds((unloading) => this.#round(unloading));
  #phase: Phase = { name: 'unread', news: [] };
  /** What must succeed once, before anything else. */
  #opening?: () => Job;

  constructor(slot: Slot, Medium: MediumClass, opening: () => Job) {
    this.#slot = slot;
    this.#opening = opening;
    this.replica = new Replica(slot);
    this.medium = new Medium(slot, this.replica, () => this.#phase.name === 'clearing');
  }

  /** Whether storage is being waited for. */
  get busy(): boolean {
    return this.#rounds.busy;
  }

  /** Saves what is waiting. While `unloading`, the page may be gone before storage answers. */
  flush(unloading?: boolean): Promise<void> {
    // What a batch has written so far may yet be taken back.
    if (context.batch && !this.replica.beforeLoad) {
      return Promise.resolve().then(() => this.flush());
    }
    if (unloading) this.medium.unload();
    this.medium.calls.giveUpIfOverdue();
    return this.#rounds.request(unloading);
  }

  /** Picks up what another store or tab has stored. */
  catchUp(text: string | null): Promise<void> {
    this.#on({ type: 'changed', text });
    return this.flush();
  }

  reload(): Promise<void> {
    this.#on({ type: 'reload' });
    return this.flush();
  }

  /** Drops the saved data and the unsaved writes. */
  clear(logout?: Logout, erases = true): Promise<void> {
    const parts = this.replica.discard(!!logout);
    this.#on({ type: 'clear', clearance: { parts, logout, erases } });
    const call = this.medium.calls.open;
    if (!call?.text) call?.giveUp(INTERRUPTED);
    return this.flush();
  }

  #on(event: PhaseEvent): void {
    this.#phase = nextPhase(this.#phase, event);
  }

  *#round(unloading: boolean): Job {
    let failure: SignalStoreError | undefined;
    try {
      if (this.#opening) yield* this.#opening();
      this.#opening = undefined;
      while (this.#phase.name === 'clearing') yield* this.#clear(this.#phase.clearance);
      if (this.#mustRead(unloading)) yield* this.#read(this.#phase as Idle);
      yield* this.#save(unloading);
    } catch (cause) {
      if (cause === INTERRUPTED) return;
      const { app, root } = this.#slot;
      const advice =
        'The storage failed. Check its quota and permissions. The next write tries again.';
      failure =
        cause instanceof SignalStoreError
          ? cause
          : new SignalStoreError('storage-failed', root.name, advice, cause);
      if (failure.code !== untracked(this.error)?.code) report(app, failure);
    }
    const problem = failure ?? this.medium.problem;
    this.error.set(problem);
    this.status.set(problem ? 'error' : 'ready');
    this.#markReady?.();
  }

  #mustRead(unloading: boolean): boolean {
    const { name } = this.#phase;
    if (name === 'unread' || name === 'reloading' || this.replica.beforeLoad) return true;
    return !unloading && (name === 'stale' || this.medium.readsFirst);
  }

  *#read(from: Idle): Job {
    this.#on({ type: 'read' });
    try {
      yield* this.medium.read(from);
      this.#on({ type: 'done' });
    } catch (error) {
      const givenUp = error === INTERRUPTED || error instanceof Overdue;
      this.#on({ type: givenUp ? 'interrupted' : 'failed' });
      throw error;
    }
  }

  *#save(unloading: boolean): Job {
    if (this.#phase.name !== 'clearing') yield* this.medium.save(unloading);
    if (this.#phase.name === 'stale') void this.#rounds.request();
  }

  *#clear(clearance: Clearance): Job {
    try {
      yield* this.medium.clear(clearance);
    } finally {
      this.#on({ type: 'cleared', clearance });
    }
  }
}
