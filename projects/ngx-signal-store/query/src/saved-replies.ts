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
import type { Replies, Reply } from './replies';
import { Shelf, Shelves, withReply } from './shelves';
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

  /** Gives a query that has no reply its saved one. Tracks the shelf, which may load later. */
  restore(query: Query): void {
    if (query.state.dataUpdateCount) return;
    const saved = this.#shelf.state().replies.find(({ id }) => id === query.queryHash);
    untracked(() => {
      if (!saved || Date.now() - saved.updatedAt > this.#maxAge || this.#roots.some(ɵisSwitching)) {
        return;
      }
      try {
        this.#replies.restore(query, ɵcodec.decode(JSON.parse(saved.data)), saved);
        // A store that is not saved has lost the edits that were made since.
        if (saved.invalidated || this.#isIntoUnsaved()) query.setState({ isInvalidated: true });
      } catch (cause) {
        this.#report('unreadable', `Cannot read the saved reply for ${saved.id}.`, cause);
      }
    });
  }

  /** Saves what a query holds, if that is new. */
  save(query: Query): void {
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
      const data = JSON.stringify(ɵcodec.encode(reply.data, refuse));
      const expiresAt = Math.min(updatedAt + this.#maxAge, Number.MAX_SAFE_INTEGER);
      const saved = { id, sentAt: first.time, updatedAt, expiresAt, invalidated, data };
      const now = Date.now();
      this.#shelf.setState(({ replies }) => ({ replies: withReply(replies, saved, now) }));
    } catch (cause) {
      this.#report('unsavable', `Cannot save the reply for ${id}. Make it plain data.`, cause);
    }
  }

  #isIntoUnsaved(): boolean {
    const [, into] = this.#roots;
    return !!into && !ɵsavedRoots.get(into)?.inUse;
  }

  #report(code: 'unreadable' | 'unsavable', advice: string, cause: unknown): void {
    ɵreport(this.#roots[0].injector, new SignalStoreError(code, 'storeQuery', advice, cause));
  }
}

function refuse(what: string): never {
  throw new Error(`It holds ${what}`);
}
