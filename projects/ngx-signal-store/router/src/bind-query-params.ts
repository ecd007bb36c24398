import { assertInInjectionContext, inject, Injector, untracked } from '@angular/core';
import { ActivatedRoute, ParamMap } from '@angular/router';
import { Connection, InjectorOptions, SignalStore, Target, ɵplaceOf } from 'ngx-signal-store';
import { Param, paramFor, QueryParam, QueryParams } from './params';
import { UrlBinding, UrlSync } from './url-sync';

/** The options of `bindQueryParams`. */
export interface QueryParamsOptions extends InjectorOptions {
  /** Whether a write adds an entry to the browser's history. Default: `'push'`. */
  history?: 'push' | 'replace';
}

/**
 * Binds keys of a store or a slice to the URL's query parameters, in both directions. The store starts
 * with the URL's values. A value that equals its default is left out, and a missing parameter means the default.
 *
 * @example
 * bindQueryParams(store, { q: 'string', page: 'number', sort: ['name', 'price'] });
 */
export function bindQueryParams<S extends object>(
  target: Target<S>,
  params: QueryParams<NoInfer<S>>,
  options: QueryParamsOptions = {},
): Connection {
  if (!options.injector) assertInInjectionContext(bindQueryParams);
  const injector = options.injector ?? inject(Injector);
  const bound = Object.entries(params).map(([key, given]): [string, Param] => [
    key,
    paramFor(key, given as QueryParam<unknown>),
  ]);
  const store = new SignalStore(target as Target<Record<string, unknown>>, {
    name: 'bindQueryParams',
    injector,
  });
  const sync = injector.get(UrlSync);
  /** The keys that were written since the last navigation began, and whether by the user. */
  const written = new Map<string, boolean>();

  const textsOf = (param: Param, value: unknown): string[] =>
    value === undefined || value === null ? [] : param.serialize(value);
  const same = (param: Param, a: unknown, b: unknown): boolean =>
    JSON.stringify(textsOf(param, a)) === JSON.stringify(textsOf(param, b));
  const valueIn = (url: ParamMap, key: string, param: Param): unknown =>
    param.parse(url.getAll(param.name)) ?? store.initialState[key];

  function take(url: ParamMap, keys: typeof bound): void {
    const values = keys.map(([key, param]) => [key, valueIn(url, key, param)]);
    if (values.length) store.setState(Object.fromEntries(values), 'query params');
  }
  function differs(url: ParamMap, [key, param]: [string, Param]): boolean {
    const texts = textsOf(param, store.snapshot()[key]);
    // `null` has no text, so it is left out like the default, and must not be taken for it.
    return (
      (texts.length > 0 || url.has(param.name)) &&
      !same(param, store.snapshot()[key], valueIn(url, key, param))
    );
  }

  const binding: UrlBinding = {
    route: injector.get(ActivatedRoute, null),
    root: ɵplaceOf(store).root,
    read: (url) =>
      take(
        url,
        bound.filter((entry) => !written.has(entry[0]) && differs(url, entry)),
      ),
    takeChanges(url) {
      const changes = bound
        .filter((entry) => written.has(entry[0]) && differs(url, entry))
        .map(([key, param]) => {
          const value = store.snapshot()[key];
          const texts = same(param, value, store.initialState[key]) ? [] : textsOf(param, value);
          return {
            name: param.name,
            texts,
            push: options.history !== 'replace' && !!written.get(key),
          };
        });
      written.clear();
      return changes;
    },
  };

  sync.bindings.add(binding);
  // Every key is written, so that slow storage replays them all over what it loads.
  untracked(
    () => sync.isAttached(binding) && sync.readInto(binding.root, (url) => take(url, bound)),
  );
  const changes = store.changes$.subscribe(({ previous, state, origin }) => {
    for (const [key] of bound) {
      if (!Object.is(previous[key], state[key])) {
        written.set(key, written.get(key) || origin === 'local' || origin === 'history');
      }
    }
    if (written.size) sync.schedule();
  });
  changes.add(() => sync.bindings.delete(binding));
  return { disconnect: () => changes.unsubscribe() };
}
