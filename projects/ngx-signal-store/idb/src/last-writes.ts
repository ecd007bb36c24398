import { ɵattempt } from 'ngx-signal-store';

/**
 * Copies the writes that are under way when the page closes to local storage, which answers at once.
 * WebKit aborts a closing page's transactions, and other browsers abort large ones.
 */
export class LastWrites {
  readonly #prefix: string;
  readonly #open = new Map<string, string>();
  #closing?: boolean;

  constructor(database: string) {
    // Logout removes the keys that start with `signal-store:`.
    this.#prefix = `signal-store:#idb:${database}:`;
  }

  /** The text that a closed page may have failed to write. */
  left(key: string): string | null | undefined {
    this.#listen();
    return ɵattempt(() => localStorage.getItem(this.#prefix + key));
  }

  /** Keeps a copy of a text for as long as its write could be cut short. */
  async during<T>(key: string, text: string, write: Promise<T>): Promise<T> {
    this.#open.set(key, text);
    if (this.#closing) this.#copy();
    try {
      const result = await write;
      if (this.#open.get(key) === text) this.forget(key);
      return result;
    } finally {
      if (this.#open.get(key) === text) this.#open.delete(key);
    }
  }

  forget(key: string): void {
    ɵattempt(() => localStorage.removeItem(this.#prefix + key));
  }

  #listen(): void {
    if (this.#closing !== undefined || typeof window === 'undefined') return;
    this.#closing = false;
    window.addEventListener('pageshow', () => (this.#closing = false));
    window.addEventListener('pagehide', () => {
      this.#closing = true;
      this.#copy();
    });
  }

  #copy(): void {
    for (const [key, text] of this.#open) {
      // An older copy must not outlive a text that does not fit.
      this.forget(key);
      ɵattempt(() => localStorage.setItem(this.#prefix + key, text));
    }
  }
}
