import { isAppWrite } from '../core/cause';
import { addHooks, Root } from '../core/root';
import type { Operation } from '../core/write';
import { share } from '../diff/share';
import { placeOf, Target } from '../places/target';
import type { Connection } from '../sources/source';
import { findInjector, InjectorOptions, lifetimeOf, register } from '../utils/lifetime';
import { getKey } from '../utils/objects';
import { settingKey } from './writes';

/** How a linked key follows the rest of the state. Both functions must be pure. */
export interface LinkOptions<S, V, X> extends InjectorOptions {
  /** Returns what the key depends on. Arrays and plain objects are compared by their contents. */
  source: (state: S) => X;
  /** Returns the key's new value, given the new source and the new state. */
  value: (source: X, state: S) => V;
}

/** One link. Its functions take root states. */
interface Link {
  /** Whether its key is the same in both. */
  keeps(previous: unknown, next: unknown): boolean;
  /** Gives `next`, with the key recomputed if the source differs from that in `previous`. */
  run(previous: unknown, next: unknown): unknown;
}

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
  const link: Link = {
    keeps: (previous, next) =>
      Object.is(getKey(place.get(previous), key), getKey(place.get(next), key)),
    run(previous, next) {
      const [from, to] = [place.get(previous), place.get(next)];
      if (from === to || !from || !to) return next;
      const [before, after] = [options.source(from), options.source(to)];
      if (Object.is(share(before, after), before)) return next;
      return place.lift(settingKey<S>(key, options.value(after, to)).update)(next, {});
    },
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
  addHooks(root, { prepare: (operation) => extend(operation, [...all]) });
  return all;
}

/** Makes the links part of a write's updater, so that a replay runs them too. */
function extend(operation: Operation, all: readonly Link[]): void {
  const { update, write } = operation;
  if (!isAppWrite(write.cause) || write.cause === 'reset') return;
  operation.update = (previous, writeSet) => {
    const proposed = update(previous, writeSet);
    const state = runLinks(previous, proposed, all);
    // A link reads the whole state, and may write outside the keys that give the write its name.
    writeSet.named = undefined;
    if (state !== proposed) writeSet.incomplete = true;
    return state;
  };
}

/** One link's key may be part of the source of another, so they run in rounds. Their number bounds a cycle. */
function runLinks(previous: unknown, proposed: unknown, all: readonly Link[]): unknown {
  const active = all.filter((link) => link.keeps(previous, proposed));
  const seen = active.map(() => previous);
  let state = proposed;
  for (let round = 0; round < active.length; round++) {
    active.forEach((link, at) => (seen[at] = state = link.run(seen[at], state)));
  }
  return state;
}
