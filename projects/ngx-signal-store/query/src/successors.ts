import type { Query, QueryClient } from '@tanstack/query-core';
import { ɵamendedRow, ɵIncoming, ɵPlace, ɵReplyWriter } from 'ngx-signal-store';
import type { Subscription } from 'rxjs';
import type { Replies } from './replies';

type Root = ɵPlace['root'];
type Path = ɵReplyWriter['path'];

/**
 * A store that is not saved takes its edits with it when it is destroyed, while the cache keeps the older replies.
 * So those are invalidated, and the next store of that name gets them with the edits.
 */
export class Successors {
  readonly #client: QueryClient;
  readonly #replies: Replies;
  readonly #lifetime: Subscription;
  /** For each root store, the lists that each query goes into, by their text. */
  readonly #lists = new WeakMap<Root, WeakMap<Query, Map<string, Path>>>();

  constructor(client: QueryClient, replies: Replies, lifetime: Subscription) {
    this.#client = client;
    this.#replies = replies;
    this.#lifetime = lifetime;
  }

  /** Takes note that a query's rows go into a list. */
  add(query: Query, root: Root, { ledger, path, isSaved }: ɵReplyWriter): void {
    if (isSaved) return;
    if (!this.#lists.has(root)) {
      this.#lists.set(root, new WeakMap());
      root.lifetime.add(() => this.#leave(root, ledger));
    }
    const lists = this.#lists.get(root);
    lists?.set(query, (lists.get(query) ?? new Map()).set(nameOf(root, path), path));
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

  #leave(root: Root, ledger: ɵReplyWriter['ledger']): void {
    if (this.#lifetime.closed) return;
    const edited = new Set<Query>();
    for (const query of this.#client.getQueryCache().getAll()) {
      for (const [store, path] of this.#lists.get(root)?.get(query) ?? []) {
        const times = ledger.times.at(path);
        const since = this.#replies.since(query);
        if (!since || times.latest <= since.time) continue;
        this.#replies.logOf(query).left.push({ store, times });
        edited.add(query);
      }
    }
    if (!edited.size) return;
    // The store's own queries may not have ended yet, and must not fetch.
    void this.#client.invalidateQueries({
      predicate: (query) => edited.has(query),
      refetchType: 'none',
    });
  }
}

function nameOf({ name }: Root, path: Path): string {
  return JSON.stringify([name, path]);
}
