import { SignalStoreError } from '../utils/errors';
import { encode } from './codec';

/** Encodes a store's state without loss, or throws an error that names the path in the way. */
export function encodeState(name: string, state: unknown): unknown {
  return encode(state, (what, path) => {
    throw new SignalStoreError(
      'unsavable',
      name,
      `Cannot save ${what} at "${path.join('.')}".${typeof ngDevMode === 'undefined' || ngDevMode ? ' Leave that path out with the omit option.' : ''}`,
    );
  });
}
