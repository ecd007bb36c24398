import type { Query, QueryClient } from '@tanstack/query-core';
import { ɵListTimes, ɵPlace, ɵReplyWriter } from 'ngx-signal-store';
import type { Subscription } from 'rxjs';
import type { Replies } from './replies';

type Root = ɵPlace['root'];
type Path = ɵReplyWriter['path'];

/** A list that a query has gone into. */
interface List {
  /** The name of its root store. */
  readonly store: string;
  readonly path: Path;
  /** The lifetimes of the stores that have read the query into it. */
  readonly readers: WeakSet<Subscription>;
}

/**
 * A store that is not saved takes its edits with it when it is destroyed, while the cache keeps the older replies.
 * So those are invalidated, and the next store of that name gets them with the edits.
 */
export class Successors {
  readonly #client: QueryClient;
  readonly #replies: Replies;
  readonly #lifetime: Subscription;
  /** For each query, by their name. */
  readonly #lists = new WeakMap<Query, Map<string, List>>();
  /** The lifetimes of the stores that are not saved, and have had a query. */
  readonly #followed = new WeakSet<Subscription>();

  constructor(client: QueryClient, replies: Replies, lifetime: Subscription) {
    this.#client = client;
    this.#replies = replies;
    this.#lifetime = lifetime;
  }

  /** Takes note that a query's rows go into a list. */
  add(query: Query, { root, owner }: ɵPlace, { ledger, path, isSaved }: ɵReplyWriter): void {
    if (isSaved) return;
    // The ledger cannot tell that a later lens leads to the same list.
    const { lifetime } = isBehindLens(path) ? owner : root;
    if (!this.#followed.has(lifetime)) lifetime.add(() => this.#leave(root.name, lifetime, ledger));
    this.#followed.add(lifetime);
    const [name, lists] = [nameOf(root, path), this.#lists.get(query) ?? new Map<string, List>()];
    const readers = (lists.get(name)?.readers ?? new WeakSet()).add(lifetime);
    this.#lists.set(query, lists.set(name, { store: root.name, path, readers }));
  }

  /** The writes that earlier stores have made to a list since a query's reply, oldest store first. */
  leftFor(query: Query, root: Root, path: Path): ɵListTimes[] {
    const { left } = this.#replies.logOf(query);
    return left.filter(({ store }) => store === nameOf(root, path)).map(({ times }) => times);
  }

  #leave(name: string, lifetime: Subscription, ledger: ɵReplyWriter['ledger']): void {
    if (this.#lifetime.closed) return;
    const cache = this.#client.getQueryCache();
    for (const query of cache.getAll()) {
      for (const [store, list] of this.#lists.get(query) ?? []) {
        const times = ledger.times.at(list.path);
        const since = this.#replies.since(query)?.time ?? Infinity;
        const isOwn = list.readers.has(lifetime);
        if (list.store !== name || times.latest <= since) continue;
        if (!isOwn && isBehindLens(list.path)) continue;
        if (isOwn) this.#replies.logOf(query).left.push({ store, times });
        // An earlier store of that name has read it. Its rows may be others with the same ids.
        if (!isOwn && !query.getObserversCount()) cache.remove(query);
        // The store's own queries may not have ended yet, and must not fetch.
        else query.invalidate();
      }
    }
  }
}

function isBehindLens([first]: Path): boolean {
  return first === null;
}

function nameOf({ name }: Root, path: Path): string {
  return JSON.stringify([name, isBehindLens(path) ? path.slice(2) : path]);
}
