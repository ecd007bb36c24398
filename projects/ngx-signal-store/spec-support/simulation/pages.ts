import type { Network } from './network';

const TYPES = ['pagehide', 'pageshow', 'storage'];

/** Gives each tab its own page events, and tells it of the keys that other tabs add to local storage. */
export class Pages {
  readonly #listeners = new Map<(event: object) => void, { tab: number; type: string }>();
  #keys = new Set<string>();

  constructor(readonly network: Network) {}

  dispatch(tab: number, event: { type: string; key?: string; newValue?: string }) {
    for (const [listener, own] of [...this.#listeners]) {
      if (own.tab === tab && own.type === event.type) listener(event);
    }
  }

  /** Sends a `storage` event for each key that the current tab has added. */
  announceKeys() {
    const { network } = this;
    const keys = new Set(Object.keys(localStorage));
    const tabs = new Set([...this.#listeners.values()].map(({ tab }) => tab));
    tabs.delete(network.current);
    for (const key of [...keys].filter((each) => !this.#keys.has(each)).sort()) {
      const event = { type: 'storage', key, newValue: localStorage[key] };
      for (const tab of tabs) network.deliver(tab, () => this.dispatch(tab, event), 'storage');
    }
    this.#keys = keys;
  }

  /** Takes over the window's page events. The result puts them back. */
  install() {
    const { addEventListener, removeEventListener } = window;
    Object.assign(window, {
      addEventListener: (type: string, listener: (event: object) => void) =>
        TYPES.includes(type)
          ? this.#listeners.set(listener, { tab: this.network.current, type })
          : addEventListener(type, listener),
      removeEventListener: (type: string, listener: (event: object) => void) =>
        this.#listeners.delete(listener) || removeEventListener(type, listener),
    });
    return () => {
      for (const method of ['addEventListener', 'removeEventListener']) {
        Reflect.deleteProperty(window, method);
      }
    };
  }
}
