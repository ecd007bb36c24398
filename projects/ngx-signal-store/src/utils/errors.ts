/** The kind of a `SignalStoreError`. The manual's page "Errors" explains each code. */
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

/** An error of this library. A wrong call throws one, and a background failure reports one to `ErrorHandler`. */
export class SignalStoreError extends Error {
  override readonly name: string = 'SignalStoreError';

  constructor(
    readonly code: SignalStoreErrorCode,
    /** The name of the store, or of the function if the error concerns no store. */
    readonly store: string,
    /** It is `false` where a production build leaves the text out. The code is then shown instead. */
    message: string | false,
    cause?: unknown,
  ) {
    super(`[${store}] ${message || code}${cause instanceof Error ? ` (${cause.message})` : ''}`, {
      cause,
    });
  }
}
