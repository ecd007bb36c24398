import { ErrorHandler, Injector } from '@angular/core';
import { attempt } from './attempt';

/** Hands an error to `ErrorHandler`, or to the console if there is none any more. Never throws. */
export function report(injector: Injector, error: unknown): void {
  const hand = (): void => {
    try {
      injector.get(ErrorHandler).handleError(error);
    } catch {
      console.error(error);
    }
  };
  // A handler that injects a store cannot be looked up until that store has been constructed.
  if (attempt(() => injector.get(ErrorHandler, null)) === undefined) queueMicrotask(hand);
  else hand();
}
