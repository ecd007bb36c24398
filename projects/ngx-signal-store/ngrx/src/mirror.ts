import { ɵisPlain, ɵkindOf } from 'ngx-signal-store';

/**
 * Makes the copies of states that NgRx holds. Its runtime checks freeze whatever they reach, which
 * would break Signal Forms and class instances in the real state. Each object is copied once.
 */
export class Mirror {
  readonly #copies = new WeakMap<object, object>();
  readonly #originals = new WeakMap<object, object>();

  /** The copy of a value. */
  copy(value: unknown): unknown {
    if (Object(value) !== value) return value;
    const original = value as object;
    const kind = ɵkindOf(original);
    // Freezing does not reach the contents of these, and does them no harm.
    if (['Date', 'Map', 'Set', 'RegExp'].includes(kind)) return original;
    let copy = this.#copies.get(original);
    if (!copy) {
      const open = kind === 'Object' || kind === 'Array';
      const empty = kind === 'Array' ? [] : {};
      copy = open ? empty : { $omitted: kind };
      this.#copies.set(original, copy);
      this.#originals.set(copy, original);
      for (const [key, part] of open ? Object.entries(original) : []) {
        Object.defineProperty(copy, key, {
          value: this.copy(part),
          enumerable: true,
          writable: true,
          configurable: true,
        });
      }
    }
    return copy;
  }

  /** The value that a copy stands for. What came from an imported file has none, and gets one. */
  original(copy: unknown): unknown {
    if (typeof copy !== 'object' || !copy) return copy;
    let original = this.#originals.get(copy);
    if (!original) {
      if (Array.isArray(copy)) original = copy.map((item) => this.original(item));
      else if (!ɵisPlain(copy)) return copy;
      else {
        original = Object.fromEntries(
          Object.entries(copy).map(([key, part]) => [key, this.original(part)]),
        );
      }
      this.#originals.set(copy, original);
    }
    return original;
  }
}
