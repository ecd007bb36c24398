import { InjectionToken, makeStateKey, TransferState } from '@angular/core';
import { decode } from '../codec/codec';
import { encodeState } from '../codec/encode-state';
import { dispatch } from '../core/dispatch';
import type { Root } from '../core/root';
import { LOGOUTS } from '../logout/logouts';
import type { OptionsOf } from '../stores/options';
import { KEY_PREFIX } from '../stores/persist-options';
import { SignalStoreError } from '../utils/errors';
import { isServer } from '../utils/platform';
import { report } from '../utils/report';
import { stableName } from './stable-name';

/** The store that sends its state under each name. */
const SENDERS = /* @__PURE__ */ new InjectionToken<Map<string, Root>>('senders', {
  factory: () => new Map(),
});

/** Sends a store's state from the server, or starts the store with it in the browser. */
export function transfer(root: Root, options: OptionsOf): void {
  const name = stableName(root, options);
  if (isServer(root.injector)) return sendState(root, name);
  // What the server rendered belongs to the user who was logged in then.
  if (!options.keepOnLogout && root.injector.get(LOGOUTS).last) return;
  const state = (root.first = receiveState(root, name));
  dispatch(root, { update: () => state, cause: 'transfer' });
}

/** On the server: puts the store's final state into the HTML. */
function sendState(root: Root, name: string): void {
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
function receiveState(root: Root, name: string): unknown {
  const transferState = root.injector.get(TransferState);
  const key = makeStateKey<unknown>(KEY_PREFIX + name);
  const state = transferState.hasKey(key) ? decode(transferState.get(key, null)) : root.present;
  transferState.remove(key);
  return state;
}
