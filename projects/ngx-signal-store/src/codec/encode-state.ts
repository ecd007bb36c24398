import { SignalStoreError } from '../core/errors';
import { encode } from './codec';

/** Encodes a store's state without loss, or throws an error that names the path in the way. */
export function encodeState(name: string, state: unknown): unknown {
  return encode(state, (what, path) => {
    const advice = `Cannot save ${what} at "${path.join('.')}". Keep it out of the saved state.`;
    throw new SignalStoreError('unsavable', name, advice);
  });
}
