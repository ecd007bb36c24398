import { ErrorHandler, Injector } from '@angular/core';

/** What went wrong. `docs/errors.md` says what to do about each. */
export type SignalStoreErrorCode =
  | 'no-injector'
  | 'bad-argument'
  | 'nested-write'
  | 'duplicate-id'
  | 'listener-failed'
  | 'source-failed'
  | 'replay-failed'
  | 'storage-failed'
  | 'unreadable'
  | 'newer-data'
  | 'unsavable'
  | 'bad-reply'
  | 'bad-document'
  | 'relay-failed'
  | 'devtools-failed';

/** Thrown on misuse, and handed to `ErrorHandler` when something fails in the background. */
export class SignalStoreError extends Error {
  override readonly name: string = 'SignalStoreError';

  constructor(
    readonly code: SignalStoreErrorCode,
    /** The name of the store concerned, or of the function if no store is. */
    readonly store: string,
    /** Advice on misuse may be left out of production builds, as Angular's own is. */
    message: string | false,
    cause?: unknown,
  ) {
    super(`[${store}] ${message || code}${cause instanceof Error ? ` (${cause.message})` : ''}`, {
      cause,
    });
  }
}

/** Hands an error to `ErrorHandler`, or to the console if there is none any more. Never throws. */
export function report(injector: Injector, error: unknown): void {
  try {
    // Looked up late, so that an error handler can itself inject a store.
    injector.get(ErrorHandler).handleError(error);
  } catch {
    console.error(error);
  }
}
