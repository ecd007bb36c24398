import type { Updater } from '../core/write';
import type { At, Path } from '../places/paths';
import type { NewSlice, Slice } from '../places/slice';
import type { SHOWS, Target } from '../places/target';
import type { Connection, Source } from '../sources/source';
import type { WithoutReducer, WithReducer } from './connect';
import { Changes, Defined, Keys, Optional, SignalStore } from './signal-store';
import type { StoreOptions } from './value-store';

type Reads =
  | 'state'
  | 'state$'
  | 'changes$'
  | 'initialState'
  | 'firstState'
  | 'snapshot'
  | 'select'
  | 'select$';

/** Exists in types only. */
declare const Reader: new <S extends object>() => Pick<SignalStore<S>, Reads>;

/** Exists in types only. A subclass cannot narrow a method to `protected`, so the signatures are repeated. */
declare class Protected<S extends object> extends Reader<S> {
  readonly [SHOWS]: S;

  constructor(initial: S | Target<S>, options?: StoreOptions<NoInfer<S>>);

  /** Creates a writable signal for the whole state, a key or a path. */
  protected slice(): Slice<S>;
  protected slice<K extends keyof S>(key: K): NewSlice<S[K]>;
  protected slice<const P extends Keys>(...path: Path<S, P>): NewSlice<At<S, P>>;

  /** Replaces one key. */
  protected set<K extends keyof S>(key: K, value: S[K], action?: string): boolean;

  /** Merges some keys into the state. */
  protected setState<K extends keyof S>(
    changes: Changes<S, K> | ((state: S) => Changes<S, K>),
    action?: string,
  ): boolean;
  protected setState<V extends Partial<S>>(
    changes: (state: S) => Optional<S, V>,
    action?: string,
  ): boolean;
  protected setState<V extends Partial<S>>(changes: Optional<S, V>, action?: string): boolean;

  /** Replaces the whole state. */
  protected replaceState(state: S | Updater<S>, action?: string): boolean;

  /** Goes back to `initialState`. */
  protected restartState(): boolean;

  /** Goes back to `firstState`. */
  protected resetState(): boolean;

  /** Writes each value of a source to one key or to the state, with or without a reducer. */
  protected connect<K extends keyof S, V>(
    key: K,
    source: Source<V>,
    reducer: WithReducer<S, V, S[K]>,
  ): Connection;
  protected connect<K extends keyof S>(
    key: K,
    source: Source<S[K]>,
    options?: WithoutReducer,
  ): Connection;
  protected connect<V, K extends keyof S>(
    source: Source<V>,
    reducer: WithReducer<S, V, Changes<S, K>>,
  ): Connection;
  protected connect<V extends Partial<S> | ((state: S) => Partial<S>)>(
    source: Source<V> & Source<Defined<S, V>>,
    options?: WithoutReducer,
  ): Connection;
}

/**
 * A `SignalStore` that only its own class can write to. The compiler enforces that: at run time, the two are one class.
 *
 * @example
 * class CounterStore extends ProtectedStore<{ count: number }> {
 *   readonly count = this.select('count');
 *   constructor() {
 *     super({ count: 0 }, { name: 'counter' });
 *   }
 *   increment() {
 *     this.set('count', this.count() + 1);
 *   }
 * }
 */
export const ProtectedStore = SignalStore as unknown as typeof Protected;

/** An instance of `ProtectedStore`. */
export type ProtectedStore<S extends object> = Protected<S>;
