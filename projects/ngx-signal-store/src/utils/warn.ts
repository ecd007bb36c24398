/** In dev mode, tells the developer that a function which must be synchronous has returned a promise. */
export function warnIfAsync(result: unknown, store: string, what: string, effect: string): void {
  if (typeof (result as PromiseLike<unknown> | undefined)?.then !== 'function') return;
  console.warn(`[${store}] ${what} returned a promise, but must be synchronous. ${effect}`);
}
