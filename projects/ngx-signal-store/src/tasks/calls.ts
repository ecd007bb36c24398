import { defer, Observable, of, retry, Subscription, takeLast, tap, throwError, timer } from 'rxjs';
import type { TaskOptions, TaskResult, TaskRun } from './types';

type Retry = Extract<TaskOptions<unknown, unknown>['retry'], object>;

/** One call of a task, from being made until it ends. */
export interface Call<A, R> {
  readonly arg: A;
  /** Told of each value. */
  readonly next: (value: R) => void;
  /** Told once how the call ended. */
  readonly done: (result: TaskResult<R>) => void;
  stage?: 'debounced' | 'queued' | 'running';
  work?: Subscription;
  abort?: AbortController;
}

/** Decides when each call of a task runs, and which are cancelled. */
export class Calls<A, R> {
  readonly #run: TaskRun<A, R>;
  readonly #options: TaskOptions<A, R>;
  /** In the order in which they were made. */
  readonly #open = new Set<Call<A, R>>();
  readonly #onIdle: () => void;
  #advancing = false;

  constructor(run: TaskRun<A, R>, options: TaskOptions<A, R>, onIdle: () => void) {
    this.#run = run;
    this.#onIdle = onIdle;
    this.#options = options;
  }

  /** How many calls run or wait. */
  get size(): number {
    return this.#open.size;
  }

  /** Cancels the calls that a new one replaces. Returns whether the new one may be made. */
  admit(): boolean {
    const { strategy, debounce } = this.#options;
    if (strategy === 'exhaust' && [...this.#open].some(({ stage }) => stage === 'running')) {
      return false;
    }
    if (strategy === 'switch') this.cancel();
    else if (debounce) this.cancel(({ stage }) => stage === 'debounced');
    return true;
  }

  add(call: Call<A, R>): void {
    const { debounce, strategy = 'concat' } = this.#options;
    const release = (): void => {
      call.stage = 'queued';
      if (strategy === 'concat') this.#advance();
      else this.#start(call);
    };
    this.#open.add(call);
    call.stage = 'debounced';
    if (debounce) call.work = timer(debounce).subscribe(release);
    else release();
  }

  cancel(which: (call: Call<A, R>) => boolean = () => true): void {
    // Newest first, or ending one would start the next.
    for (const call of [...this.#open].filter(which).reverse()) {
      this.#end(call, { status: 'cancelled' });
    }
  }

  /** Starts the oldest call if it waits. A loop, since many calls in a row may end at once. */
  #advance(): void {
    if (this.#advancing) return;
    this.#advancing = true;
    for (let [first] = this.#open; first?.stage === 'queued'; [first] = this.#open) {
      this.#start(first);
    }
    this.#advancing = false;
    if (!this.#open.size) this.#onIdle();
  }

  #start(call: Call<A, R>): void {
    const { retry: given = 0 } = this.#options;
    const { count, delay, when }: Retry =
      typeof given === 'number' ? { count: given, delay: 0 } : given;
    const pause = (error: unknown, attempt: number): Observable<unknown> => {
      if (when && !when(error)) return throwError(() => error);
      return delay ? timer(delay * 2 ** (attempt - 1)) : of(0);
    };
    const { signal } = (call.abort = new AbortController());
    const work = (call.work = new Subscription());
    call.stage = 'running';
    work.add(
      defer(() => this.#run(call.arg, { signal }))
        .pipe(
          retry({ count, delay: delay || when ? pause : undefined }),
          tap(call.next),
          takeLast(1),
        )
        .subscribe({
          next: (value) => this.#end(call, { status: 'success', value }),
          error: (error) => this.#end(call, { status: 'error', error }),
          complete: () => this.#end(call, { status: 'cancelled' }),
        }),
    );
  }

  #end(call: Call<A, R>, result: TaskResult<R>): void {
    if (!this.#open.delete(call)) return;
    // Unsubscribing first keeps the error that an abort causes from being seen.
    if (result.status === 'cancelled') {
      call.work?.unsubscribe();
      call.abort?.abort();
    }
    call.done(result);
    this.#advance();
  }
}
