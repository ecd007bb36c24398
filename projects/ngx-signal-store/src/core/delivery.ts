// Empty whenever no write is on the stack, so nothing carries over between apps or requests.
let queue: (() => void)[] | undefined;

/** Runs `fn`, then whatever it queued, unless a delivery further up the stack will get to that. */
export function deliverAfter(fn: () => void): void {
  if (queue) return fn();
  queue = [fn];
  try {
    for (const job of queue) job();
  } finally {
    queue = undefined;
  }
}

/** Runs `job` after those before it. This is how every listener sees commits in their order. */
export function enqueue(job: () => void): void {
  deliverAfter(() => queue?.push(job));
}
