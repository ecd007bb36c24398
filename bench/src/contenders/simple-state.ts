import { NgSimpleStateBaseSignalStore, NgSimpleStateStoreConfig } from 'ng-simple-state';
import { Contender } from '../contender';
import { Simple, withSelectors } from './selectors';

function define<S extends object>(
  initial: S,
  persistentStorage?: 'local',
): new () => NgSimpleStateBaseSignalStore<S> {
  return class extends NgSimpleStateBaseSignalStore<S> {
    storeConfig(): NgSimpleStateStoreConfig<S> {
      return { storeName: 'bench', persistentStorage };
    }
    initialState(): S {
      return initial;
    }
  };
}

const simple: Simple = (initial) => {
  const store = new (define(initial))();
  return {
    select: (selector) => store.selectState(selector),
    update: (updater) => store.setState(updater),
  };
};

/** ng-simple-state's signal store. */
export const simpleState: Contender = {
  ...withSelectors(simple),
  keys(initial) {
    const Store = define(initial);
    return () => {
      const store = new Store();
      return {
        select: (key) => store.selectState((state) => state[key]),
        set: (key, value) => store.setState({ [key]: value }),
        setState: (changes) => store.setState(changes),
      };
    };
  },
  persisted(initial) {
    const store = new (define(initial, 'local'))();
    return { set: (n) => store.setState({ n }) };
  },
};
