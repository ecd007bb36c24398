import { ErrorHandler, Injector } from '@angular/core';

/** Hands an error to `ErrorHandler`, or to the console if there is none any more. Never throws. */
export function report(injector: Injector, error: unknown): void {
  try {
    // Looked up late, so that an error handler can itself inject a store.
    injector.get(ErrorHandler).handleError(error);
  } catch {
    console.error(error);
  }
}
