import type { Query, QueryClient } from '@tanstack/query-core';
import { ɵPlace, ɵsavedRoots } from 'ngx-signal-store';
import type { Subscription } from 'rxjs';

type Root = ɵPlace['root'];

/** A store that has read a query. */
interface Owner {
  readonly key: string | undefined;
  readonly lifetime: Subscription;
}

/**
 * A `key` function gives each user a storage key, but the cache has one reply for all of them.
 * So a query that a store has read under one key is removed before a store of that name has another.
 */
export class Owners {
  readonly #client: QueryClient;
  /** By the name of the store. */
  readonly #owners = new WeakMap<Query, Map<string, Owner>>();

  constructor(client: QueryClient) {
    this.#client = client;
  }

  /** Takes note that a store reads a query. */
  add(query: Query, root: Root): void {
    if (!hasKeyFunction(root)) return;
    const owners = this.#owners.get(query) ?? new Map<string, Owner>();
    this.#owners.set(query, owners.set(root.name, { key: keyOf(root), lifetime: root.lifetime }));
  }

  /** Removes what destroyed stores of a store's name have read under another key than it has. */
  enter(root: Root): void {
    const key = keyOf(root);
    this.#remove(root, (owner) => owner.lifetime.closed && owner.key !== key);
  }

  /** Removes what a store and its predecessors have read, since its key is changing. */
  leave(root: Root): void {
    this.#remove(root, ({ lifetime }) => lifetime.closed || lifetime === root.lifetime);
  }

  #remove(root: Root, matches: (owner: Owner) => boolean): void {
    if (!hasKeyFunction(root)) return;
    this.#client.removeQueries({
      predicate: (query) => {
        const owner = this.#owners.get(query)?.get(root.name);
        return !!owner && matches(owner);
      },
    });
  }
}

function hasKeyFunction(root: Root): boolean {
  return typeof ɵsavedRoots.get(root)?.options.key === 'function';
}

function keyOf(root: Root): string | undefined {
  return ɵsavedRoots.get(root)?.inUse?.key;
}
