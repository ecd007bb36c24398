import type { Write } from '../core/write';
import type { Place } from '../places/place';
import { ACTION, Connection, follow, Source } from '../sources/source';
import type { InjectorOptions } from '../utils/lifetime';

/** A pure function that takes the whole state and a source's value, and gives what to write. */
export type Reducer<S, V, R> = (state: S, value: V) => R;

/** The options of `connect`. */
export interface ConnectOptions extends InjectorOptions {
  /** The name of its writes, as DevTools and `changes$` show it. Default: an event's name, or what the write did. */
  name?: string;
}

/** The last argument of a `connect` that has a reducer. */
export type WithReducer<S, V, R> =
  Reducer<S, V, R> | (ConnectOptions & { reducer: Reducer<S, V, R> });

/** The last argument of a `connect` that has none. */
export type WithoutReducer = ConnectOptions & { reducer?: undefined };

/** The last argument of any `connect`. */
export type ConnectArgument<S> = WithReducer<S, unknown, unknown> | WithoutReducer | undefined;

/** Writes each value of a source. `toWrite` gets the value, or an updater made of the reducer. */
export function connect<S>(
  place: Place<S>,
  source: Source<unknown>,
  last: ConnectArgument<S>,
  toWrite: (value: unknown, reduced: boolean) => Write<S>,
): Connection {
  const options: (ConnectOptions & { reducer?: Reducer<S, unknown, unknown> }) | undefined =
    typeof last === 'function' ? { reducer: last } : last;
  const reducer = options?.reducer;
  const action = options?.name ?? (source as { [ACTION]?: string } | undefined)?.[ACTION];
  const apply = (value: unknown): void => {
    const { update, cause } = toWrite(
      reducer ? (state: S) => reducer(state, value) : value,
      !!reducer,
    );
    place.write({ update, cause: cause === 'set' ? 'source' : 'reduce', action });
  };
  return follow(source, apply, place.owner, options, place.root);
}
