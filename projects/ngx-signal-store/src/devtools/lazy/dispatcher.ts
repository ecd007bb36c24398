import type { Library } from '../library';
import type { Stores } from './stores';

const EXAMPLE = '{ "type": "demo", "store": "cart", "state": { "promo": "TEN" } }';

/** Makes the write that the Dispatcher's text asks for, as `setState` would. The text is never run. */
export function runDispatcher(text: unknown, stores: Stores, library: Library): void {
  let request: unknown;
  try {
    request = JSON.parse(text as string);
  } catch {
    throw new Error(`the text is not JSON. Write, for example, ${EXAMPLE}`);
  }
  if (!library.isPlain(request) || typeof request['type'] !== 'string' || !('state' in request)) {
    throw new Error(`it needs a type, a store and a state, as in ${EXAMPLE}`);
  }
  const store = stores.named(request['store'] as string);
  if (!store) {
    const names = stores.all().map(({ name }) => `"${name}"`);
    throw new Error(`"store" must be one of ${names.join(', ')}`);
  }
  const value = library.decode(request['state']);
  if (!stores.fits(store, value)) {
    throw new Error(`"state" is the wrong kind of value for "${store.name}"`);
  }

  const merges = store.shape === 'object' && library.isPlain(value);
  const update = (state: unknown): unknown =>
    merges ? library.share(state, library.merge(state, value)) : value;
  library.dispatch(store.root, { update, cause: 'update', action: request['type'] });
}
