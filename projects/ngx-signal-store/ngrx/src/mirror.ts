import { ɵattempt, ɵcodec, ɵobjects } from 'ngx-signal-store';

/** The values that the codec has a tag for. */
const TAGGED: unknown[] = ['Date', 'Map', 'Set', 'BigInt'];

/**
 * Makes the copies of states that NgRx holds. Its runtime checks freeze whatever they reach, which
 * would break Signal Forms, class instances and regular expressions in the real state. Each object is copied once.
 */
export class Mirror {
  readonly #copies = new WeakMap<object, object>();
  readonly #originals = new WeakMap<object, unknown>();
  readonly #plainOnly: boolean;

  /** With `plainOnly`, the copies pass NgRx's checks for serializability. */
  constructor(plainOnly: boolean) {
    this.#plainOnly = plainOnly;
  }

  /** The copy of a value. */
  copy(value: unknown): unknown {
    const isObject = Object(value) === value;
    if (!isObject && !(this.#plainOnly && ['bigint', 'symbol'].includes(typeof value))) {
      return value;
    }
    const known = this.#copies.get(value as object);
    if (known) return known;
    const kind = ɵobjects.kindOf(value);
    const open = kind === 'Object' || kind === 'Array';
    const empty = kind === 'Array' ? [] : {};
    const copy = open ? empty : this.#standIn(value, kind);
    if (isObject) this.#copies.set(value as object, copy);
    this.#originals.set(copy, value);
    for (const [key, part] of open ? Object.entries(value as object) : []) {
      Object.defineProperty(copy, key, {
        value: this.copy(part),
        enumerable: true,
        writable: true,
        configurable: true,
      });
    }
    return copy;
  }

  /** The value that a copy stands for. What came from an imported file has none, and gets one. */
  original(copy: unknown): unknown {
    if (typeof copy !== 'object' || !copy) return copy;
    if (!this.#originals.has(copy)) this.#originals.set(copy, this.#revive(copy));
    return this.#originals.get(copy);
  }

  #standIn(value: unknown, kind: string): object {
    if (this.#plainOnly && TAGGED.includes(kind)) {
      return ɵcodec.encode(value, (what) => ({ $$omitted: what })) as object;
    }
    if (this.#plainOnly) return { $omitted: kind };
    if (value instanceof Date) return new Date(value);
    if (value instanceof Map) return new Map(value);
    if (value instanceof Set) return new Set(value);
    return value instanceof RegExp ? new RegExp(value) : { $omitted: kind };
  }

  #revive(copy: object): unknown {
    if (Array.isArray(copy)) return copy.map((item) => this.original(item));
    if (!ɵobjects.isPlain(copy)) return copy;
    const tagged =
      this.#plainOnly && TAGGED.includes(copy['$'])
        ? ɵattempt(() => ɵcodec.decode(copy))
        : undefined;
    return (
      tagged ??
      Object.fromEntries(Object.entries(copy).map(([key, part]) => [key, this.original(part)]))
    );
  }
}
