import { guard } from '../core/guard';
import type { Root } from '../core/root';
import { Watch } from '../core/watch';
import type { Update } from '../core/write';
import { LOGOUTS } from '../logout/logouts';
import { PLACE, Place, placeAt } from '../places/place';
import { SignalStoreError } from '../utils/errors';
import { findInjector, lifetimeOf, requireInjector } from '../utils/lifetime';
import { isPlain } from '../utils/objects';
import { OptionsOf, SETUP, Shape } from './options';
import { attachPlugin } from './plugin';

/** A store while its constructor runs. */
export interface NewStore {
  [PLACE]: Place;
}

/** Sets up a store that holds its own state. It has its place before any feature or plugin sees it. */
export function createRoot(
  store: NewStore,
  name: string,
  initial: unknown,
  options: OptionsOf,
  shape: Shape,
): void {
  const injector = requireInjector(name, options);
  const setup = injector.get(SETUP, null);
  const defaults = setup?.defaults;
  const root: Root = {
    store,
    name,
    injector,
    lifetime: lifetimeOf(injector),
    tree: new Watch(initial, true),
    displayed: initial,
    present: initial,
    initial,
    first: initial,
    equal: options.equal ?? defaults?.equal,
    rules: { byKey: shape === 'object' },
  };
  if (typeof ngDevMode === 'undefined' || ngDevMode) {
    root.tree.debugName = name;
    if (options.guard ?? defaults?.guard ?? true) (root.guard = guard)(initial);
    warnOfGetters(name, initial);
    if (!setup && (options.persist || options.transfer)) {
      console.warn(
        `[${name}] This store works in memory only. Add provideSignalStore() to the app's providers.`,
      );
    }
  }
  const place = (store[PLACE] = new Place(root, root));
  declareAtomic(place, options);
  setup?.attach(root, options, shape);
  const roots = options.keepOnLogout ? [] : (injector.get(LOGOUTS, null)?.roots ?? []);
  roots.push(root);
  root.lifetime.add(() => roots.splice(roots.indexOf(root), 1));
  defaults?.plugins?.forEach(
    (plugin) => options.plugins?.includes(plugin) || attachPlugin(place, plugin),
  );
}

/** Sets up a store whose state lives at `parent`. Reads nothing. */
export function mount(store: NewStore, name: string, parent: Place, options: OptionsOf): void {
  if (options.persist || options.transfer || options.keepOnLogout) {
    throw new SignalStoreError(
      'bad-argument',
      name,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'A mounted store cannot have persist, transfer or keepOnLogout. Set them on its root store.',
    );
  }
  const { owner } = parent;
  const injector = findInjector(options) ?? owner.injector;
  // Sharing the parent's lifetime registers nothing, so a per-row store goes with its last user.
  const lifetime =
    injector === owner.injector ? owner.lifetime : lifetimeOf(injector, owner.lifetime);
  const at = parent.mounted();
  const place = new Place(at.root, { store, name, injector, lifetime }, at);
  const { equal } = options;
  if (equal) {
    place.lift = (update): Update =>
      at.lift((state, writeSet) => {
        const next = update(state, writeSet);
        return equal(state, next) ? state : next;
      });
  }
  store[PLACE] = place;
  declareAtomic(place, options);
}

function declareAtomic(place: Place, { atomic }: OptionsOf): void {
  atomic?.forEach((key) => (placeAt(place, [key]).rules().atomic = true));
}

/** A write copies a getter's result, which then goes stale. */
function warnOfGetters(name: string, value: unknown, path: string[] = [], seen = new Set()): void {
  if (!isPlain(value) || seen.has(value) || path.length > 5) return;
  seen.add(value);
  for (const [key, property] of Object.entries(Object.getOwnPropertyDescriptors(value))) {
    if (!property.get) warnOfGetters(name, property.value, [...path, key], seen);
    else {
      console.warn(
        `[${name}] The getter "${[...path, key].join('.')}" goes stale at the first write. Derive it with select() instead.`,
      );
    }
  }
}
