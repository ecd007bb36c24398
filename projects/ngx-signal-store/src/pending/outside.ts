import { observeWrites } from '../core/dispatch';

/** Runs `fn`, whose writes bring data from outside: they go underneath optimistic writes. */
export function asOutsideData(fn: () => void): void {
  observeWrites((write) => (write.outside = true), fn);
}
