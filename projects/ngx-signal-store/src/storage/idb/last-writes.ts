import { attempt } from '../../utils/attempt';

const byDatabase = /* @__PURE__ */ new Map<string, LastWrites>();

/**
 * Copies the writes that are under way when the page closes to local storage, which answers at once.
 * WebKit aborts a closing page's transactions, and other browsers abort large ones.
 */
export class LastWrites {
  readonly #prefix: string;
  readonly #open = new Map<string, string>();
  #closing?: boolean;

  /** Those of one database. */
  static of(database: string): LastWrites {
    if (!byDatabase.has(database)) byDatabase.set(database, new LastWrites(database));
    return byDatabase.get(database) as LastWrites;
  }

  private constructor(database: string) {
    // Logout removes the keys that start with `signal-store:`.
    this.#prefix = `signal-store:#idb:${database}:`;
  }

  /** The text that a closed page may have failed to write. */
  left(key: string): string | null | undefined {
    this.#listen();
    return attempt(() => localStorage.getItem(this.#prefix + key));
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
    attempt(() => localStorage.removeItem(this.#prefix + key));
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
      attempt(() => localStorage.setItem(this.#prefix + key, text));
    }
  }
}
