import type { Library } from '../library';
import type { DevtoolsState } from '../options';
import type { AppHistory } from './host';
import type { Presenter } from './presenter';
import type { LiftedState } from './protocol';
import type { Listed, Stores } from './stores';

/** Replaces a history with an exported one. Throws, with nothing changed, if that is malformed. */
export function importHistory(
  file: unknown,
  history: AppHistory,
  stores: Stores,
  presenter: Presenter,
  library: Library,
): void {
  if (Array.isArray(file)) {
    throw new Error('this is a list of Redux actions, not a history of signal stores');
  }
  const {
    actionsById,
    computedStates,
    stagedActionIds: ids,
    skippedActionIds,
    currentStateIndex,
  } = (file ?? {}) as Partial<LiftedState>;
  if (
    !Array.isArray(ids) ||
    !Array.isArray(computedStates) ||
    !ids.length ||
    ids.length !== computedStates.length
  ) {
    throw new Error('it needs stagedActionIds, and as many computedStates');
  }
  if (!ids.every((id) => Number.isSafeInteger(id) && id >= 0) || new Set(ids).size !== ids.length) {
    throw new Error('its stagedActionIds are not distinct whole numbers');
  }
  const index = currentStateIndex ?? ids.length - 1;
  if (!Number.isInteger(index) || !(index in ids)) {
    throw new Error('its currentStateIndex is at no row');
  }

  const live = stores.with({}, stores.all(), ({ root }) => root.displayed);
  let previous = live;
  const rows = ids.map((id, at) => {
    const { action, timestamp } = actionsById?.[id] ?? {};
    const revived =
      library.isPlain(computedStates[at]?.state) &&
      presenter.revive(computedStates[at].state, live);
    if (typeof action?.type !== 'string' || !library.isPlain(revived)) {
      throw new Error(`row ${id} lacks its action or its state`);
    }
    const from = previous;
    const to: DevtoolsState = (previous = library.share(from, { ...live, ...revived }));
    const misfit = stores.all().find((store) => !stores.fits(store, to[store.name]));
    if (misfit) throw new Error(`row ${id} has the wrong kind of state for "${misfit.name}"`);
    return {
      id,
      info: { action: () => action, time: Number(timestamp) || 0 },
      // A file has no updaters, so a row replays as its differences, for the stores that are left.
      update: (state: DevtoolsState): DevtoolsState =>
        Object.fromEntries(
          Object.keys(state).map((name) => [
            name,
            library.rebase(state[name], from[name], to[name], stores.named(name)?.root.rules),
          ]),
        ),
      skipped: at > 0 && Array.isArray(skippedActionIds) && skippedActionIds.includes(id),
      state: to,
      hidden: [],
    };
  });

  history.rows = rows;
  history.index = index;
  history.nextId = ids.reduce((a, b) => Math.max(a, b)) + 1;
  for (const store of stores.all()) addNewKeys(history, store, library);
}

/** Adds the default keys that the store has, but no row of an imported history. The app has gained those since. */
export function addNewKeys(
  history: AppHistory,
  { name, root }: Listed,
  { getKey, isPlain, merge }: Library,
): void {
  const fill = (
    value: unknown,
    defaults: unknown,
    live: unknown,
    inAllRows: unknown[],
  ): unknown => {
    if (value === defaults || !isPlain(value) || !isPlain(defaults)) return value;
    const changes = Object.entries(defaults).flatMap(([key, part]) => {
      if (!Object.hasOwn(Object(live), key)) return [];
      const isNew = !inAllRows.some((other) => isPlain(other) && Object.hasOwn(other, key));
      const old = getKey(value, key);
      const next = isNew
        ? part
        : fill(
            old,
            part,
            getKey(live, key),
            inAllRows.map((other) => getKey(other, key)),
          );
      return Object.is(next, old) ? [] : [[key, next]];
    });
    return changes.length ? merge(value, Object.fromEntries(changes)) : value;
  };
  const states = history.rows.map(({ state }) => state[name]);
  history.mapStates((state) => ({
    ...state,
    [name]: fill(state[name], root.initial, root.displayed, states),
  }));
}
