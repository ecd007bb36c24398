import { addHooks, Root } from '../core/root';
import type { Write } from '../core/write';
import { share } from '../diff/share';
import { actionOf } from '../places/change';
import { placeOf, Target } from '../places/target';
import type { Connection } from '../sources/source';
import { findInjector, InjectorOptions, lifetimeOf, register } from '../utils/lifetime';
import { getKey, setKey } from '../utils/objects';

/** How a linked key follows the rest of the state. Both functions must be pure. */
export interface LinkOptions<S, V, X> extends InjectorOptions {
  /** Returns what the key depends on. Arrays and plain objects are compared by their contents. */
  source: (state: S) => X;
  /** Returns the key's new value, given the new source and the new state. */
  value: (source: X, state: S) => V;
}

/** Gives `next` with the key recomputed, or nothing if the change from `previous` does not call for that. */
type Link = (previous: unknown, next: unknown) => { state: unknown } | undefined;

const links = /* @__PURE__ */ new WeakMap<Root, Set<Link>>();

/**
 * Recomputes a key in the same change whenever its source changes. The key stays writable.
 *
 * @example
 * linkKey(this, 'page', { source: ({ search }) => search, value: () => 1 });
 */
export function linkKey<S extends object, K extends keyof S, X>(
  target: Target<S>,
  key: K,
  options: LinkOptions<S, S[K], X>,
): Connection {
  const place = placeOf(target);
  const link: Link = (previous, next) => {
    const [from, to] = [place.get(previous), place.get(next)];
    if (from === to || !from || !to || !Object.is(getKey(from, key), getKey(to, key))) {
      return undefined;
    }
    const [before, after] = [options.source(from), options.source(to)];
    if (Object.is(share(before, after), before)) return undefined;
    const value = options.value(after, to);
    const update = (state: S): S =>
      Object.is(getKey(state, key), value) ? state : (setKey(state, key, value) as S);
    return { state: place.lift({ update }).update(next) };
  };
  const lifetime = lifetimeOf(findInjector(options) ?? place.owner.injector, place.owner.lifetime);
  register(linksOf(place.root), link, lifetime);
  return { disconnect: () => lifetime.unsubscribe() };
}

function linksOf(root: Root): Set<Link> {
  const known = links.get(root);
  if (known) return known;
  const all = new Set<Link>();
  links.set(root, all);
  addHooks(root, { prepare: (write) => extend(write, [...all]) });
  return all;
}

/** Makes the links part of a write's updater, so that a replay runs them too. */
function extend(write: Write, all: readonly Link[]): void {
  const { update, origin = 'local', forced, verb } = write;
  if (origin !== 'local' || forced || verb === 'restartState' || verb === 'resetState') return;
  write.update = (previous) => {
    const proposed = update(previous);
    const state = runLinks(previous, proposed, all);
    if (state !== proposed) {
      // The hint no longer lists all that has changed. The write keeps the name that it gave.
      write.verb = actionOf({ writes: [write] });
      write.hint = undefined;
    }
    return state;
  };
}

/** One link's key may be the source of another. Each runs at most once. */
function runLinks(previous: unknown, next: unknown, waiting: readonly Link[]): unknown {
  for (const link of waiting) {
    const result = link(previous, next);
    if (result) {
      return runLinks(
        previous,
        result.state,
        waiting.filter((other) => other !== link),
      );
    }
  }
  return next;
}
