import type { Injector } from '@angular/core';
import { PersistOptions, ɵlifetimes, ɵOwnStore, ɵPlace, ɵsavedRoots } from 'ngx-signal-store';
import type { Subscription } from 'rxjs';

type Root = ɵPlace['root'];

/** A query's last reply, as it is saved. `docs/stored-format.md` describes it. */
export interface SavedReply {
  /** The hash of the query's key. */
  readonly id: string;
  readonly sentAt: number;
  readonly updatedAt: number;
  readonly expiresAt: number;
  readonly invalidated: boolean;
  /** Set if the data is as the server sent it, so that other tabs may take it for a reply of their own. */
  readonly fetched?: boolean;
  /** As JSON text, so that two tabs' replies are never blended. */
  readonly data: string;
}

/** A store of saved replies. */
export type Shelf = ɵOwnStore<{ replies: SavedReply[] }>;

const KEY = 'signal-store:queries';
const MAX_REPLIES = 100;

const SCHEMA: NonNullable<PersistOptions['schema']> = {
  '~standard': {
    validate(value) {
      const { replies } = Object(value) as { replies: SavedReply[] };
      const isReply = ({ id, data, sentAt, updatedAt, expiresAt }: SavedReply): boolean =>
        typeof id === 'string' &&
        typeof data === 'string' &&
        [sentAt, updatedAt, expiresAt].every(Number.isFinite);
      const isSound = Array.isArray(replies) && replies.every((reply) => isReply(Object(reply)));
      return isSound ? { value } : { issues: [{ message: 'It is no list of replies' }] };
    },
  },
};

/** The stores that hold saved replies: one for each storage, of each saved store and of the app. */
export class Shelves {
  readonly #shelves = new WeakMap<Subscription, Map<unknown, Shelf>>();
  readonly #injector: Injector;
  readonly #lifetime: Subscription;

  constructor(injector: Injector) {
    [this.#injector, this.#lifetime] = [injector, ɵlifetimes.lifetimeOf(injector)];
  }

  /** The shelf for the queries that go into a store. If that is saved, the shelf follows its key. */
  get(root: Root | undefined, given: PersistOptions['storage']): Shelf {
    const owner = root && ɵsavedRoots.get(root)?.options;
    const lifetime = owner ? root.lifetime : this.#lifetime;
    const storage = given ?? owner?.storage;
    const shelves = this.#shelves.get(lifetime) ?? new Map<unknown, Shelf>();
    const id = (storage as { id?: string } | undefined)?.id ?? storage;
    const persist = { storage, key: keyFor(owner?.key), version: 1, schema: SCHEMA };
    const shelf =
      shelves.get(id) ??
      new ɵOwnStore(
        { replies: [] as SavedReply[] },
        { name: 'queries', persist },
        this.#injector,
        lifetime,
      );
    this.#shelves.set(lifetime, shelves.set(id, shelf));
    return shelf;
  }
}

/** The newest replies, with one more unless another tab has saved a newer one for its query. */
export function withReply(replies: SavedReply[], reply: SavedReply, now: number): SavedReply[] {
  const old = replies.find(({ id }) => id === reply.id);
  const age = old && (old.sentAt - reply.sentAt || old.updatedAt - reply.updatedAt);
  const isSame = age === 0 && old?.data === reply.data && old.invalidated === reply.invalidated;
  if (isSame || (age ?? 0) > 0) return replies;
  const all = old ? replies.map((it) => (it === old ? reply : it)) : [...replies, reply];
  const live = all.filter(({ expiresAt }) => expiresAt >= now);
  const newest = new Set(
    [...live]
      .reverse()
      .sort((a, b) => b.updatedAt - a.updatedAt)
      .slice(0, MAX_REPLIES),
  );
  return live.filter((it) => newest.has(it));
}

/** A logout removes the keys with this prefix, whatever the key of the store is. */
function keyFor(key: PersistOptions['key']): PersistOptions['key'] {
  if (typeof key !== 'function') return key ? `${KEY}:${key}` : KEY;
  return () => {
    const own = key();
    return own && `${KEY}:${own}`;
  };
}
