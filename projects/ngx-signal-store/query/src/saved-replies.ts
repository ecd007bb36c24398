import { untracked } from '@angular/core';
import type { Query } from '@tanstack/query-core';
import {
  SignalStoreError,
  ɵcodec,
  ɵisSwitching,
  ɵPlace,
  ɵplaceOf,
  ɵreport,
  ɵsavedRoots,
} from 'ngx-signal-store';
import { encodeReply } from './encode-reply';
import type { Replies, Reply } from './replies';
import { SavedReply, Shelf, Shelves, withReply } from './shelves';
import type { StoreQueryConfig } from './types';

type Root = ɵPlace['root'];

const MAX_AGE = 7 * 24 * 60 * 60 * 1000;

/** Saves the replies of one live query, and gives them back after a reload. */
export class SavedReplies {
  readonly #shelf: Shelf;
  readonly #replies: Replies;
  readonly #maxAge: number;
  /** The store of the shelf, and the one that the rows go into. */
  readonly #roots: Root[];
  #last?: { reply: Reply; invalidated: boolean };

  constructor(
    shelves: Shelves,
    replies: Replies,
    persist: StoreQueryConfig<unknown, unknown>['persist'],
    root?: Root,
  ) {
    const { storage, maxAge = MAX_AGE } = typeof persist === 'object' ? persist : {};
    this.#shelf = shelves.get(root, storage);
    this.#replies = replies;
    this.#maxAge = maxAge;
    this.#roots = [ɵplaceOf(this.#shelf).root, ...(root ? [root] : [])];
  }

  /** Gives a query its saved reply, if it has none or another tab has saved a newer one. Tracks the shelf. */
  restore(query: Query): void {
    const saved = this.#shelf.state().replies.find(({ id }) => id === query.queryHash);
    untracked(() => {
      if (!saved || Date.now() - saved.updatedAt > this.#maxAge) return;
      const isFirst = !query.state.dataUpdateCount;
      if (!(isFirst || this.#isNewer(saved, query)) || this.#roots.some(ɵisSwitching)) return;
      // A store that is not saved has lost the edits that were made since.
      const isInvalidated =
        saved.invalidated || query.state.isInvalidated || (isFirst && this.#isIntoUnsaved());
      try {
        const data = ɵcodec.decode(JSON.parse(saved.data));
        this.#replies.restore(query, data, saved, isFirst ? 'restored' : 'fetched');
        if (isInvalidated) query.setState({ isInvalidated });
      } catch (cause) {
        const advice = `Cannot read the saved reply for ${saved.id}.`;
        const error = new SignalStoreError('unreadable', 'storeQuery', advice, cause);
        ɵreport(this.#roots[0].injector, error);
      }
    });
  }

  /** Saves what a query holds, if that is new. A reply that `isInDoubt` is stale after a reload. */
  save(query: Query, isInDoubt: () => boolean): void {
    const { replies } = this.#replies.logOf(query);
    const [first, reply] = [replies[0], replies.at(-1)];
    const { dataUpdatedAt: updatedAt, isInvalidated: invalidated } = query.state;
    if (
      !reply ||
      !first.time ||
      (reply === this.#last?.reply && invalidated === this.#last.invalidated)
    ) {
      return;
    }
    // It was requested for another user.
    if (this.#roots.some((root) => first.restarted.has(root) || ɵisSwitching(root))) return;
    this.#last = { reply, invalidated };
    const id = query.queryHash;
    try {
      const data = JSON.stringify(encodeReply(id, reply.data));
      const expiresAt = Math.min(updatedAt + this.#maxAge, Number.MAX_SAFE_INTEGER);
      const saved = {
        id,
        sentAt: first.time,
        updatedAt,
        expiresAt,
        invalidated: invalidated || isInDoubt(),
        data,
        ...(reply.source === 'fetched' && { fetched: true }),
      };
      const now = Date.now();
      this.#shelf.setState(({ replies }) => ({ replies: withReply(replies, saved, now) }));
    } catch (error) {
      ɵreport(this.#roots[0].injector, error);
    }
  }

  /**
   * Whether another tab has fetched a newer reply. An infinite query ignores that, or it would lose
   * the pages that it has loaded.
   */
  #isNewer({ sentAt, fetched }: SavedReply, query: Query): boolean {
    const own = this.#replies.logOf(query).replies.at(-1)?.time ?? 0;
    return !!fetched && sentAt > own && query.queryType !== 'infinite';
  }

  #isIntoUnsaved(): boolean {
    const [, into] = this.#roots;
    return !!into && !ɵsavedRoots.get(into)?.inUse;
  }
}
