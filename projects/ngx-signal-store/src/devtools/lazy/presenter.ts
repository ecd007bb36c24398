import type { Dictionary } from '../../utils/objects';
import type { DevtoolsState } from '../options';
import type { Host } from './host';

/** A graph with more cycles than this is not state but, say, a service. Walking it could take forever. */
const MAX_OMISSIONS = 1000;

/** Turns states into what the monitor shows and exports, and such text back into states. */
export class Presenter {
  readonly #host: Host;
  /** Neighbouring rows share most of their state, which is then encoded once. */
  readonly #encoded = new WeakMap<object, unknown>();

  constructor(host: Host) {
    this.#host = host;
  }

  /** A state, sanitized and safe for JSON. */
  show(state: DevtoolsState): unknown {
    const { options, fail } = this.#host;
    try {
      return this.encode(options.stateSanitizer ? options.stateSanitizer(state) : state, 2);
    } catch (error) {
      fail(error);
      return omitted('a state that the sanitizer threw on');
    }
  }

  /** Any value, safe for JSON. The first `levels` of objects are taken key by key. */
  encode(value: unknown, levels = 0): unknown {
    const { library } = this.#host;
    if (levels && library.isPlain(value) && !Object.keys(value).some((key) => key[0] === '$')) {
      return Object.fromEntries(
        Object.entries(value).map(([key, part]) => [key, this.encode(part, levels - 1)]),
      );
    }
    let json = this.#encoded.get(value as object);
    if (json !== undefined) return json;
    let omissions = 0;
    try {
      json = library.encode(value, (what) => {
        if (what === 'a cycle' && ++omissions > MAX_OMISSIONS) throw new Error('too many cycles');
        return omitted(what);
      });
    } catch (error) {
      json = omitted(String(error));
    }
    if (typeof value === 'object' && value) this.#encoded.set(value, json);
    return json;
  }

  /**
   * Reverses `show`. What was omitted or sanitized is not in the text, so wherever the text looks
   * as `live` would, the result has `live`'s own value.
   */
  revive(json: unknown, live: DevtoolsState): unknown {
    const { decode, getKey, isPlain, share } = this.#host.library;
    const restore = (value: unknown, shown: unknown, real: unknown): unknown => {
      if (Object.is(value, shown) || (isPlain(value) && '$omitted' in value)) return real;
      const part = (child: unknown, key: PropertyKey): unknown =>
        restore(child, getKey(shown, key), getKey(real, key));
      if (Array.isArray(value)) return value.map(part);
      if (value instanceof Set) {
        return new Set(Array.from(value, (item) => restore(item, undefined, undefined)));
      }
      if (value instanceof Map) {
        return new Map(
          Array.from(value, ([key, item]) => [
            key,
            restore(item, undefined, real instanceof Map ? real.get(key) : undefined),
          ]),
        );
      }
      if (!isPlain(value)) return value;
      const dropped = Object.entries(isPlain(real) ? real : {}).filter(
        ([key]) => isPlain(shown) && !Object.hasOwn(shown, key),
      );
      return Object.fromEntries([
        ...dropped,
        ...Object.keys(value).map((key) => [key, part(value[key], key)]),
      ]);
    };
    // `show` adds levels above what it encodes. They must not count toward the codec's limit.
    const shown = decode(this.show(live), -3);
    return restore(share(shown, decode(json, -3)), shown, live);
  }
}

/** The stand-in for what JSON cannot hold. Decoding turns its key into `$omitted`. */
function omitted(what: string): Dictionary {
  return { $$omitted: what };
}
