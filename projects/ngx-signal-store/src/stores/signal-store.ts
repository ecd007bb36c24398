import type { Signal } from '@angular/core';
import type { Observable } from 'rxjs';
import type { Updater } from '../core/write';
import { valuesAt } from '../places/observe';
import type { At, Path } from '../places/paths';
import { PLACE, placeAt, signalAt } from '../places/place';
import { NewSlice, Slice, sliceAt } from '../places/slice';
import type { Connection, Source } from '../sources/source';
import { connect, ConnectArgument, WithoutReducer, WithReducer } from './connect';
import type { Shape } from './options';
import { SelectOptions, ValueStore } from './value-store';
import { merging, settingKey } from './writes';

/** Some keys of `S`. Unlike `Partial`, it refuses `undefined` for a required key. */
export type Changes<S, K extends keyof S> = S | Pick<S, K>;

/** `V`, unless it has `undefined` for a key of `S` that does not take that. */
export type Defined<S, V> = V extends (state: S) => unknown
  ? V
  : { [K in keyof V]: S[K & keyof S] };

/** A `V` with optional keys, such as a `Partial`. It still may not have `undefined` for a required key of `S`. */
export type Optional<S, V> = V &
  NoInfer<Record<never, never> extends V ? unknown : { [K in keyof V]: S[K & keyof S] }>;

/** A path of at least one key. */
export type Keys = readonly [PropertyKey, ...PropertyKey[]];

/**
 * A store for an object, with a signal for each key.
 *
 * @example
 * class CounterStore extends SignalStore<{ count: number }> {
 *   readonly count = this.select('count');
 *   constructor() {
 *     super({ count: 0 }, { name: 'counter' });
 *   }
 *   increment() {
 *     this.setState(({ count }) => ({ count: count + 1 }));
 *   }
 * }
 */
export class SignalStore<S extends object> extends ValueStore<S> {
  /** @internal */
  static override get storeShape(): Shape {
    return 'object';
  }

  /** Creates a read-only signal for one key. Writes to other keys do not affect it. */
  override select<K extends keyof S>(key: K): Signal<S[K]>;
  /** Creates a read-only signal for a path. If a parent is missing, its value is `undefined`. */
  override select<const P extends Keys>(...path: Path<S, P>): Signal<At<S, P>>;
  /** Creates a read-only signal that is derived from the whole state. */
  override select<R>(selector: (state: S) => R, options?: SelectOptions<R>): Signal<R>;
  override select(...args: readonly unknown[]): Signal<unknown> {
    return typeof args[0] === 'function'
      ? super.select(...(args as [Updater<S>]))
      : signalAt(this[PLACE], args as Keys);
  }

  /** Like `select`, but returns an observable. */
  override select$<K extends keyof S>(key: K): Observable<S[K]>;
  override select$<const P extends Keys>(...path: Path<S, P>): Observable<At<S, P>>;
  override select$<R>(selector: (state: S) => R, options?: SelectOptions<R>): Observable<R>;
  override select$(...args: readonly unknown[]): Observable<unknown> {
    return typeof args[0] === 'function'
      ? super.select$(...(args as [Updater<S>]))
      : valuesAt(placeAt(this[PLACE], args as Keys));
  }

  /** Creates a writable signal for the whole state, as `form()` needs. */
  slice(): Slice<S>;
  /** Creates a writable signal for one key. */
  slice<K extends keyof S>(key: K): NewSlice<S[K]>;
  /** Creates a writable signal for a path. */
  slice<const P extends Keys>(...path: Path<S, P>): NewSlice<At<S, P>>;
  slice(...path: readonly unknown[]): unknown {
    return sliceAt(placeAt(this[PLACE], path as Keys));
  }

  /** Replaces one key. */
  set<K extends keyof S>(key: K, value: S[K], action?: string): boolean {
    return this[PLACE].write(settingKey(key, value, action));
  }

  /** Merges some keys into the state. A state that is an array is replaced instead. */
  override setState<K extends keyof S>(
    changes: Changes<S, K> | ((state: S) => Changes<S, K>),
    action?: string,
  ): boolean;
  /** Merges the `Partial` that an updater returns into the state. */
  override setState<V extends Partial<S>>(
    changes: (state: S) => Optional<S, V>,
    action?: string,
  ): boolean;
  /** Merges a `Partial` of the state into it. */
  override setState<V extends Partial<S>>(changes: Optional<S, V>, action?: string): boolean;
  // The first form again, because `Parameters` and spies see only the last one.
  override setState<K extends keyof S>(
    changes: Changes<S, K> | ((state: S) => Changes<S, K>),
    action?: string,
  ): boolean;
  override setState(changes: unknown, action?: string): boolean {
    return this[PLACE].write(merging(this[PLACE].owner.name, changes, action));
  }

  /** For each value of a source, sets one key to `reducer(state, value)`. */
  override connect<K extends keyof S, V>(
    key: K,
    source: Source<V>,
    reducer: WithReducer<S, V, S[K]>,
  ): Connection;
  /** Sets one key to each value of a source. */
  override connect<K extends keyof S>(
    key: K,
    source: Source<S[K]>,
    options?: WithoutReducer,
  ): Connection;
  /** For each value of a source, passes `reducer(state, value)` to `setState`. */
  override connect<V, K extends keyof S>(
    source: Source<V>,
    reducer: WithReducer<S, V, Changes<S, K>>,
  ): Connection;
  /** Passes each value or updater of a source to `setState`. */
  override connect<V extends Partial<S> | ((state: S) => Partial<S>)>(
    source: Source<V> & Source<Defined<S, V>>,
    options?: WithoutReducer,
  ): Connection;
  override connect(first: unknown, second?: unknown, third?: unknown): Connection {
    const place = this[PLACE];
    if (Object(first) === first) {
      return connect(place, first as Source<unknown>, second as ConnectArgument<S>, (value) =>
        merging(place.owner.name, value),
      );
    }
    return connect(
      place,
      second as Source<unknown>,
      third as ConnectArgument<S>,
      (value, reduced) => settingKey(first as PropertyKey, value, undefined, reduced),
    );
  }
}
