const NO_ITEMS: readonly unknown[] = /* @__PURE__ */ Object.freeze([]);

/** A value as a list. A store that is mounted on an optional key may find no list there. */
export function listIn<T>(state: unknown): T[] {
  return Array.isArray(state) ? state : (NO_ITEMS as T[]);
}

/** Whether two lists hold the same items in the same order. */
export function sameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (!Object.is(a[at], b[at])) return false;
  return true;
}

/** The first position below `length` that fails a test, or else `length`. */
export function bisect(length: number, test: (at: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >> 1;
    if (test(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
