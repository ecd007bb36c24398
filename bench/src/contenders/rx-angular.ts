import { rxState } from '@rx-angular/state';
import { Contender, Flat } from '../contender';
import { Simple, withSelectors } from './selectors';

const simple: Simple = <S extends object>(initial: S) => {
  const state = rxState<S>(({ set }) => set(initial));
  const read = <K extends keyof S>(key: K): (() => S[K]) => state.signal(key);
  const signals = Object.keys(initial).map((key) => [key, { get: read(key as keyof S) }]);
  // Each key is read through the signal that the library keeps for it.
  const view = Object.defineProperties({}, Object.fromEntries(signals)) as S;
  return {
    select: <R>(selector: (state: S) => R) => state.computed(() => selector(view)),
    update: (updater: (state: S) => Partial<S>) => state.set(updater),
  };
};

/** RxAngular's state. It has no persistence. */
export const rxAngular: Contender = {
  ...withSelectors(simple),
  keys: (initial) => () => {
    const state = rxState<Flat>(({ set }) => set(initial));
    return {
      select: (key) => state.signal(key),
      set: (key, value) => state.set({ [key]: value }),
      setState: (changes) => state.set(changes),
    };
  },
};
