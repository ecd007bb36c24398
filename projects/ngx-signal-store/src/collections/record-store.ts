import type { Signal } from '@angular/core';
import { listSignal } from '../places/list-signal';
import { orEmpty } from '../places/or-empty';
import { PLACE } from '../places/place';
import type { Target } from '../places/target';
import type { Shape } from '../stores/options';
import { SignalStore } from '../stores/signal-store';
import type { StoreOptions } from '../stores/value-store';
import { settingKey } from '../stores/writes';

/**
 * A store for a dictionary, whose keys can be added and removed. `select(key)` and `slice(key)` follow one key.
 *
 * @example
 * readonly drafts = new RecordStore<string>({});
 */
export class RecordStore<T> extends SignalStore<Record<string, T>> {
  /** @internal */
  static override get storeShape(): Shape {
    return 'object';
  }

  #keys?: Signal<string[]>;
  #values?: Signal<T[]>;

  constructor(
    initial: Record<string, T> | Target<Record<string, T> | null | undefined>,
    options?: StoreOptions<Record<string, NoInfer<T>>>,
  ) {
    super(orEmpty<Record<string, T>>(initial, {}), options);
  }

  /** A signal of the keys. It changes only when a key is added or removed. */
  get keys(): Signal<string[]> {
    const place = this[PLACE];
    return (this.#keys ??= listSignal(() => Object.keys(place.watch().read() ?? {}), place.root));
  }

  /** A signal of the values. */
  get values(): Signal<T[]> {
    const place = this[PLACE];
    return (this.#values ??= listSignal(
      () => Object.values(place.watch().read() ?? {}),
      place.root,
    ));
  }

  /** Adds or replaces the value under a key. */
  setItem(key: string, value: T): boolean {
    return this[PLACE].write(settingKey(key, value));
  }

  /** Removes a key. */
  removeItem(key: string): boolean {
    const update = (record: Record<string, T>): Record<string, T> => {
      if (!Object.hasOwn(record ?? {}, key)) return record;
      const copy = { ...record };
      delete copy[key];
      return copy;
    };
    return this[PLACE].write({ update, cause: 'update', verb: `remove ${key}` });
  }

  /** Removes all keys. */
  clear(): boolean {
    return this[PLACE].write({
      update: (record) => (Object.keys(record ?? {}).length ? {} : record),
      cause: 'update',
      verb: 'clear',
    });
  }
}
