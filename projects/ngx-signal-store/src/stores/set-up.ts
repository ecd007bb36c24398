import type { Write } from '../core/commit';
import { SignalStoreError } from '../core/errors';
import { guard } from '../core/guard';
import { findInjector, lifeOf, requireInjector } from '../core/lifetime';
import { PLACE, Place } from '../core/place';
import { attachPlugin } from '../core/plugin';
import { Root, ROOTS } from '../core/root';
import { Watch } from '../core/watch';
import { SETUP, Shape, StoreOptions } from './options';

/** A store while its constructor runs. */
export interface NewStore {
  [PLACE]: Place;
}

/** Sets up a store that holds its own state. It has its place before any feature or plugin sees it. */
export function createRoot(
  store: NewStore,
  name: string,
  initial: unknown,
  options: StoreOptions,
  shape: Shape,
): void {
  const injector = requireInjector(name, options);
  const setup = injector.get(SETUP, null);
  const defaults = setup?.defaults;
  const root: Root = {
    store,
    name,
    injector,
    life: lifeOf(injector),
    tree: new Watch(initial),
    committed: initial,
    initial,
    first: initial,
    equal: options.equal ?? defaults?.equal,
  };
  if (typeof ngDevMode === 'undefined' || ngDevMode) {
    if (options.guard ?? defaults?.guard ?? true) (root.guard = guard)(initial);
    if (!setup && (options.persist || options.transfer)) {
      console.warn(
        `[${name}] Works in memory only. Add provideSignalStore() to the app's providers.`,
      );
    }
  }
  const place = (store[PLACE] = new Place(root, root));
  setup?.attach(root, options, shape);
  const roots = setup?.roots ?? injector.get(ROOTS, []);
  roots.push(root);
  root.life.add(() => roots.splice(roots.indexOf(root), 1));
  defaults?.plugins?.forEach((plugin) => attachPlugin(place, plugin));
}

/** Sets up a store whose state lives at `parent`. Reads nothing. */
export function mount(store: NewStore, name: string, parent: Place, options: StoreOptions): void {
  if (options.persist || options.transfer) {
    throw new SignalStoreError(
      'bad-argument',
      name,
      'Set persist or transfer on the root store instead.',
    );
  }
  const { owner } = parent;
  const injector = findInjector(options) ?? owner.injector;
  // Sharing the parent's life registers nothing, so a per-row store goes with its last user.
  const life = injector === owner.injector ? owner.life : lifeOf(injector, owner.life);
  const at = parent.mounted();
  const place = new Place(at.root, { store, name, injector, life }, at);
  const { equal } = options;
  if (equal) {
    place.lift = (write: Write): Write => {
      const { update } = write;
      write.update = (state) => {
        const next = update(state);
        return equal(state, next) ? state : next;
      };
      return at.lift(write);
    };
  }
  store[PLACE] = place;
}
