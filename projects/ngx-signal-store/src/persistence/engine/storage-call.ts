import { isPromise, Job, wait } from '../../utils/job';

/** Thrown into a job whose storage call was given up. */
export const INTERRUPTED: unique symbol = /* @__PURE__ */ Symbol();

/** Thrown into a job whose storage call has had no answer. The page may only have been frozen. */
export class Overdue extends Error {}

/** A call that has had no answer for this long is given up when there is more to do. */
const PATIENCE_MS = 30_000;

/** A storage call that has not been answered yet. */
export interface OpenCall {
  /** What is being written. A read has none. */
  readonly text?: string;
  readonly since: number;
  /** Stops waiting, and throws a reason into the job. */
  giveUp(reason: unknown): void;
}

/** Waits for the storage calls of one job, in a way that can be given up. */
export class StorageCalls {
  open?: OpenCall;

  giveUpIfOverdue(): void {
    const call = this.open;
    if (call && Date.now() - call.since > PATIENCE_MS) {
      call.giveUp(new Overdue('It did not answer'));
    }
  }

  *wait<T>(answer: T | PromiseLike<T>, text?: string): Job<T> {
    if (!isPromise(answer)) return answer;
    try {
      return yield* wait(
        new Promise<T>((resolve, giveUp) => {
          this.open = { text, since: Date.now(), giveUp };
          answer.then(resolve as (value: unknown) => void, giveUp);
        }),
      );
    } finally {
      this.open = undefined;
    }
  }
}
