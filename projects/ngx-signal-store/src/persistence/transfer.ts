import { InjectionToken, makeStateKey, TransferState } from '@angular/core';
import { decode } from '../codec/codec';
import { encodeState } from '../codec/encode-state';
import type { Root } from '../core/root';
import { KEY_PREFIX } from '../stores/persist-options';
import { SignalStoreError } from '../utils/errors';
import { report } from '../utils/report';

/** The store that sends its state under each name. */
const SENDERS = /* @__PURE__ */ new InjectionToken<Map<string, Root>>('senders', {
  factory: () => new Map(),
});

/** On the server: puts the store's final state into the HTML. */
export function sendState(root: Root, name: string): void {
  const senders = root.injector.get(SENDERS);
  if (senders.get(name)?.lifetime.closed === false) {
    throw new SignalStoreError(
      'bad-argument',
      name,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'Two stores with transfer have this name, and one would get the state of the other. Give each its own name.',
    );
  }
  senders.set(name, root);
  root.injector.get(TransferState).onSerialize(makeStateKey<unknown>(KEY_PREFIX + name), () => {
    try {
      return encodeState(name, root.present);
    } catch (error) {
      report(root.injector, error);
      return undefined;
    }
  });
}

/** In the browser: the server's state, else the store's own. Only the first store to ask gets it. */
export function receiveState(root: Root, name: string): unknown {
  const transferState = root.injector.get(TransferState);
  const key = makeStateKey<unknown>(KEY_PREFIX + name);
  const state = transferState.hasKey(key) ? decode(transferState.get(key, null)) : root.present;
  transferState.remove(key);
  return state;
}
