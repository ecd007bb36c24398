import type { NgZone } from '@angular/core';
import { fromEvent, Subscription, timer } from 'rxjs';
import type { Call } from './call';
import type { Calls } from './calls';
import { holdLock, whenReleased, withLock } from './locks';
import type { Queue } from './queue';

/** How long other tabs leave a call to the tab that has made it. */
const PRIORITY_MS = 2000;

/** Sends a call, or finishes one that is done. It stops when the signal aborts. */
export type Deliver = (call: Call, signal: AbortSignal) => Promise<void>;

/** Whether the browser says that there is no network. */
export function isOffline(): boolean {
  return globalThis.navigator?.onLine === false;
}

/** Decides when this tab takes its turn with the first call of a queue. */
export class Sender {
  readonly #queue: Queue;
  readonly #calls: Calls;
  readonly #deliver: Deliver;
  readonly #zone: NgZone;
  readonly #lifetime: Subscription;
  /** The calls of other tabs that this one may send. */
  readonly #abandoned = new WeakSet<Call>();
  readonly #unknownTasks = new Set<string>();
  /** From the request for the lock until its release. */
  #turn?: AbortController;
  /** What is waited for: the end of a delay, or the tab that has made a `call`. */
  #wait?: { readonly call?: Call; readonly end: Subscription };
  /** A lock that tells other tabs that this one is there to send its calls. */
  #presence?: Subscription;
  #isWaking = false;

  constructor(queue: Queue, calls: Calls, deliver: Deliver, zone: NgZone, lifetime: Subscription) {
    [this.#queue, this.#calls, this.#deliver] = [queue, calls, deliver];
    [this.#zone, this.#lifetime] = [zone, lifetime];
    zone.runOutsideAngular(() =>
      lifetime.add(fromEvent(window, 'online').subscribe(() => this.endDelay())),
    );
    lifetime.add(() => this.stop());
  }

  /** Looks at the queue again, at the end of this tick. */
  wake(): void {
    if (this.#isWaking) return;
    this.#isWaking = true;
    // With zone.js, a wait would keep the app from becoming stable.
    this.#zone.runOutsideAngular(() =>
      Promise.resolve().then(() => {
        this.#isWaking = false;
        if (!this.#lifetime.closed) this.#plan();
      }),
    );
  }

  /** Ends the wait after a failure, in every tab. */
  endDelay(): void {
    const saved = this.#calls.first?.saved;
    if (saved?.retryAt) this.#queue.update(saved, { retryAt: 0 });
    this.wake();
  }

  /** Gives up what is under way. */
  stop(): void {
    this.#turn?.abort();
    this.#wait?.end.unsubscribe();
    this.#presence?.unsubscribe();
    this.#turn = this.#wait = this.#presence = undefined;
  }

  #plan(): void {
    if (this.#calls.hasOwn) this.#presence ??= holdLock(this.#presenceOf(this.#queue.writer));
    else this.#presence = void this.#presence?.unsubscribe();
    const call = this.#calls.first;
    const isDue = !!call && this.#isDue(call);
    if (this.#turn || (isDue && this.#wait?.call === call && !this.#mayTake(call))) return;
    this.#wait = void this.#wait?.end.unsubscribe();
    if (!call) return;
    if (!isDue) this.#waitUntilDue(call);
    else if (this.#mayTake(call)) void this.#takeTurn();
    else this.#waitForMaker(call);
  }

  /** A call that is marked as `sending` may have lost its tab, which only the lock can tell. */
  #isDue({ task, saved: { status, retryAt = 0 } }: Call): boolean {
    return !!task && (status !== 'waiting' || (!isOffline() && retryAt <= Date.now()));
  }

  #mayTake(call: Call): boolean {
    return call.saved.writer === this.#queue.writer || this.#abandoned.has(call);
  }

  #waitUntilDue({ task, saved: { retryAt = 0, task: name } }: Call): void {
    const waitFor = (ms: number, fn: () => void): unknown =>
      (this.#wait = { end: timer(ms).subscribe(fn) });
    // A timer takes a longer delay for none at all.
    if (task && !isOffline()) waitFor(Math.min(retryAt - Date.now(), 2 ** 30), () => this.wake());
    if (typeof ngDevMode === 'undefined' || ngDevMode) {
      if (task || this.#unknownTasks.has(name)) return;
      this.#unknownTasks.add(name);
      console.warn(
        `[${this.#queue.root.name}] A saved call waits for the task "${name}", which is not defined. It holds up the calls behind it. Define the task, or discard the call.`,
      );
    }
  }

  #waitForMaker(call: Call): void {
    const take = (): void => {
      this.#abandoned.add(call);
      this.wake();
    };
    const end = timer(PRIORITY_MS).subscribe(take);
    end.add(whenReleased(this.#presenceOf(call.saved.writer), take));
    this.#wait = { call, end };
  }

  async #takeTurn(): Promise<void> {
    const turn = (this.#turn = new AbortController());
    const { signal } = turn;
    await withLock(this.#queue.lock, signal, async () => {
      // The last holder of the lock may have sent the call.
      await this.#queue.catchUp();
      const call = signal.aborted ? undefined : this.#calls.first;
      if (call && this.#isDue(call) && this.#mayTake(call)) await this.#deliver(call, signal);
    });
    if (this.#turn === turn) this.#turn = undefined;
    this.wake();
  }

  #presenceOf(writer: string): string | undefined {
    return this.#queue.lock && `signal-store writer ${writer}`;
  }
}
