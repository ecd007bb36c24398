/**
 * Work that waits for storage. Unlike an `async` function, it goes on at once when what it waits
 * for is no promise, so one piece of code restores synchronous storage inside a constructor and
 * asynchronous storage later.
 */
export type Job<T = void> = Generator<unknown, T, unknown>;

/** `yield* wait(value)` is a job's `await value`. */
export function* wait<T>(value: T | PromiseLike<T>): Job<T> {
  return (yield value) as T;
}

/** Whether a value must be waited for. */
export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return !!(value as Partial<PromiseLike<unknown>> | undefined)?.then;
}

/** Runs a job to its end. It is over on return unless it had to wait. */
export async function run(job: Job): Promise<void> {
  let step = job.next();
  while (!step.done) {
    let result = step.value;
    try {
      if (isPromise(result)) result = await result;
    } catch (error) {
      step = job.throw(error);
      continue;
    }
    step = job.next(result);
  }
}
