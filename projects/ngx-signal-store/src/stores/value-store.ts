import { computed, CreateComputedOptions, Signal } from '@angular/core';
import { distinctUntilChanged, map, Observable } from 'rxjs';
import type { Updater } from '../core/write';
import type { Change } from '../places/change';
import { changesAt, valuesAt } from '../places/observe';
import { PLACE, Place } from '../places/place';
import { findPlace, type HOLDS, Target } from '../places/target';
import type { Connection, Source } from '../sources/source';
import { connect, ConnectArgument, WithoutReducer, WithReducer } from './connect';
import type { OptionsOf, Shape } from './options';
import { attachPlugin, PluginHooks } from './plugin';
import { createRoot, mount } from './set-up';
import { replacing } from './writes';

/** A plugin, which can watch, veto or amend the changes of a store. */
export type StorePlugin<S = unknown> = PluginHooks<S, ValueStore<S>>;

/** The options of one store. */
export type StoreOptions<S = unknown> = OptionsOf<S, ValueStore<S>>;

/** The options of `select`. `equal` compares a new result with the last one. */
export type SelectOptions<R> = Pick<CreateComputedOptions<R>, 'equal'>;

/**
 * A store for any one value, and the base class of all stores. Each write returns whether state changed.
 * Pass a slice instead of an initial state to mount the store, so that its state lives in the slice.
 *
 * @example
 * const theme = new ValueStore<'light' | 'dark'>('light', { name: 'theme', persist: 'local' });
 */
export class ValueStore<S> implements Target<S> {
  /** @internal Each of the library's classes has its own, which also tells them from users'. */
  static get storeShape(): Shape {
    return 'value';
  }

  declare readonly [HOLDS]: S;
  /** @internal */
  declare readonly [PLACE]: Place<S>;

  #state?: Signal<S>;
  #state$?: Observable<S>;
  #changes$?: Observable<Change<S>>;

  constructor(initial: S | Target<S>, options: StoreOptions<NoInfer<S>> = {}) {
    const settings = options as OptionsOf;
    const name = settings.name ?? new.target.name;
    const parent = findPlace(initial);
    if (parent) mount(this, name, parent, settings);
    else createRoot(this, name, initial, settings, new.target.storeShape);
    settings.plugins?.forEach((plugin) => attachPlugin(this[PLACE] as Place, plugin));
  }

  /** A signal of the whole state. */
  get state(): Signal<S> {
    return (this.#state ??= this[PLACE].signal());
  }

  /** Emits the current state, and then each new one synchronously. It completes when the store is destroyed. */
  get state$(): Observable<S> {
    return (this.#state$ ??= valuesAt(this[PLACE]));
  }

  /** Emits each change, in order. It completes when the store is destroyed. */
  get changes$(): Observable<Change<S>> {
    return (this.#changes$ ??= changesAt(this[PLACE]));
  }

  /** The state that was passed to the constructor. */
  get initialState(): S {
    return this[PLACE].baseline('initial');
  }

  /** The state after saved data was first loaded. */
  get firstState(): S {
    return this[PLACE].baseline('first');
  }

  /** Returns the current state, without tracking it. */
  snapshot(): S {
    return this[PLACE].peek();
  }

  /** Creates a read-only signal that is derived from the whole state. */
  select<R>(selector: (state: S) => R, options?: SelectOptions<R>): Signal<R> {
    const state = this[PLACE].signal();
    return computed(() => selector(state()), options);
  }

  /** Like `select`, but returns an observable. */
  select$<R>(selector: (state: S) => R, options?: SelectOptions<R>): Observable<R> {
    return valuesAt(this[PLACE]).pipe(
      map((state) => selector(state)),
      distinctUntilChanged(options?.equal ?? Object.is),
    );
  }

  /** Replaces the value. */
  setState(state: S | Updater<S>, action?: string): boolean {
    return this[PLACE].write(replacing(state, action));
  }

  /** Replaces the whole state. */
  replaceState(state: S | Updater<S>, action?: string): boolean {
    return this[PLACE].write(replacing(state, action));
  }

  /** Goes back to `initialState`. */
  restartState(): boolean {
    const state = this[PLACE].baseline('initial');
    return this[PLACE].write({ update: () => state, cause: 'reset', verb: 'restartState' });
  }

  /** Goes back to `firstState`. */
  resetState(): boolean {
    // Looked up in the updater, so that a replay after slow storage has loaded gets what was loaded.
    return this[PLACE].write({
      update: () => this[PLACE].baseline('first'),
      cause: 'reset',
      verb: 'resetState',
    });
  }

  /** For each value of a source, passes `reducer(state, value)` to `setState`. */
  connect<V>(source: Source<V>, reducer: WithReducer<S, V, S>): Connection;
  /** Passes each value or updater of a source to `setState`. */
  connect(source: Source<S | Updater<S>>, options?: WithoutReducer): Connection;
  connect(source: Source<unknown>, last?: ConnectArgument<S>): Connection {
    return connect(this[PLACE], source, last, (value) => replacing(value));
  }
}
