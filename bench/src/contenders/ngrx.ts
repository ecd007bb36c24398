import { computed } from '@angular/core';
import { withStorageSync } from '@angular-architects/ngrx-toolkit';
import { patchState, signalState, signalStore, withState } from '@ngrx/signals';
import {
  addEntity,
  removeEntity,
  setAllEntities,
  updateEntity,
  upsertEntity,
  withEntities,
} from '@ngrx/signals/entities';
import { Contender, Flat, Row } from '../contender';
import { moved, Simple, withSelectors } from './selectors';

const simple: Simple = (initial) => {
  const state = signalState(initial);
  return {
    select: (selector) => computed(() => selector(state())),
    update: (updater) => patchState(state, updater),
  };
};

/** NgRx SignalStore, with the toolkit for storage. */
export const ngrx: Contender = {
  ...withSelectors(simple),
  keys(initial) {
    const Store = signalStore({ protectedState: false }, withState(initial as { key: number }));
    return () => {
      const store = new Store();
      return {
        select: (key) => store[key as 'key'],
        set: (key, value) => patchState(store, { [key]: value }),
        setState: (changes: Flat) => patchState(store, changes),
      };
    };
  },
  list(rows) {
    const store = new (signalStore({ protectedState: false }, withEntities<Row>()))();
    patchState(store, setAllEntities(rows));
    return {
      ids: store.ids,
      select: (id) => computed(() => store.entityMap()[id]),
      update: (id, value) => patchState(store, updateEntity({ id, changes: { value } })),
      upsert: (row) => patchState(store, upsertEntity(row)),
      add: (row) => patchState(store, addEntity(row)),
      remove: (id) => patchState(store, removeEntity(id)),
      move: (id, index) => patchState(store, ({ ids }) => ({ ids: moved(ids, id, index) })),
      setAll: (next) => patchState(store, setAllEntities(next)),
    };
  },
  persisted(initial) {
    const store = new (signalStore(
      { protectedState: false },
      withState(initial),
      withStorageSync('bench'),
    ))();
    return { set: (n) => patchState(store, { n }) };
  },
};
