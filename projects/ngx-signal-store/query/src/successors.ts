import type { Query, QueryClient } from '@tanstack/query-core';
import { ɵamendedRow, ɵIncoming, ɵPlace, ɵReplyWriter } from 'ngx-signal-store';
import type { Subscription } from 'rxjs';
import type { Replies } from './replies';

type Root = ɵPlace['root'];
type Path = ɵReplyWriter['path'];

/** A list of a live store, and the queries that have gone into it. */
interface List {
  readonly path: Path;
  readonly queries: WeakSet<Query>;
}

/**
 * A store that is not saved takes its edits with it when it is destroyed, while the cache keeps the older replies.
 * So those are invalidated, and the next store of that name gets them with the edits.
 */
export class Successors {
  readonly #client: QueryClient;
  readonly #replies: Replies;
  readonly #lifetime: Subscription;
  /** For each store that is not saved: the lists that queries go into, by their name. */
  readonly #lists = new WeakMap<Subscription, Map<string, List>>();
  /** The names of all the lists that each query has gone into. */
  readonly #names = new WeakMap<Query, Set<string>>();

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
    const lists = this.#lists.get(lifetime) ?? new Map<string, List>();
    if (!this.#lists.has(lifetime)) lifetime.add(() => this.#leave(lists, ledger));
    const name = nameOf(root, path);
    const list = lists.get(name) ?? { path, queries: new WeakSet() };
    this.#lists.set(lifetime, lists.set(name, list));
    list.queries.add(query);
    this.#names.set(query, (this.#names.get(query) ?? new Set()).add(name));
  }

  /** The rows of a reply, with what earlier stores have written since. */
  amend(query: Query, root: Root, path: Path, rows: ɵIncoming[], time: number): ɵIncoming[] {
    const left = this.#replies
      .logOf(query)
      .left.filter(({ store }) => store === nameOf(root, path));
    if (!left.length) return rows;
    return rows.flatMap((given) => {
      const newer = left
        .flatMap(({ times }) => times.of(given.id))
        .filter((stamp) => stamp.time > time);
      const presence = newer.filter(({ absent }) => !absent).at(-1);
      return presence && !presence.fields
        ? []
        : { ...given, row: given.row && ɵamendedRow(given.row, newer) };
    });
  }

  #leave(lists: ReadonlyMap<string, List>, ledger: ɵReplyWriter['ledger']): void {
    if (this.#lifetime.closed) return;
    const cache = this.#client.getQueryCache();
    for (const query of cache.getAll()) {
      for (const store of this.#names.get(query) ?? []) {
        const list = lists.get(store);
        const times = list && ledger.times.at(list.path);
        if (!times || times.latest <= (this.#replies.since(query)?.time ?? Infinity)) continue;
        const isOwn = list.queries.has(query);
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
