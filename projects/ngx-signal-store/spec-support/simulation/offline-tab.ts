import {
  ApplicationRef,
  createEnvironmentInjector,
  EnvironmentInjector,
  Injector,
} from '@angular/core';
import { EntityStore, StateStorage } from 'ngx-signal-store';
import { outbox } from 'ngx-signal-store/offline';
import { storeQuery } from 'ngx-signal-store/query';
import type { Network } from './network';

export interface Post {
  id: number | string;
  likes: number;
}

/** A call. Each has a `serial` of its own, which grows. */
export interface Change {
  kind: 'like' | 'create' | 'remove';
  id: Post['id'];
  serial: number;
  tab: number;
}

export const POSTS: Post[] = [1, 2].map((id) => ({ id, likes: 0 }));

/** A server that honours idempotency keys. A request takes two steps: it is handled, and its answer arrives. */
export class PostServer {
  readonly posts = new Map(POSTS.map((post) => [post.id, post]));
  readonly applied: Change[] = [];
  /** The calls that were sent with the id of a draft, which the server does not know. */
  readonly strays: Change[] = [];
  readonly #answers = new Map<string, Post | undefined>();
  readonly #steps: ((fault?: 'refuse' | 'lose') => void)[] = [];
  #lastId = 2;

  constructor(readonly network: Network) {}

  get idle() {
    return !this.#steps.length;
  }

  step(choice: number, fault?: 'refuse' | 'lose') {
    this.#steps.splice(choice % this.#steps.length, 1)[0]?.(fault);
  }

  list(tab: number) {
    return this.#request(tab, () => [...this.posts.values()]);
  }

  send(tab: number, change: Change, key: string) {
    if (change.kind !== 'create' && typeof change.id === 'string') this.strays.push(change);
    return this.#request(tab, (refuses) => {
      // A like of the first post is never refused, so that its count never falls.
      const isRefused =
        (refuses && change.id !== 1) || (change.kind !== 'create' && !this.posts.has(change.id));
      if (!this.#answers.has(key)) {
        this.#answers.set(key, isRefused ? undefined : this.#apply(change));
      }
      return this.#answers.get(key);
    });
  }

  #apply(change: Change) {
    const { posts } = this;
    const post =
      change.kind === 'create' ? { id: ++this.#lastId, likes: 0 } : posts.get(change.id)!;
    this.applied.push(change);
    if (change.kind === 'remove') posts.delete(post.id);
    else posts.set(post.id, { ...post, likes: post.likes + Number(change.kind === 'like') });
    return post;
  }

  #request<T>(tab: number, handle: (refuses: boolean) => T | undefined) {
    return new Promise<T>((resolve, reject) =>
      this.#steps.push((fault) => {
        if (fault === 'lose') return this.network.deliver(tab, () => reject({ status: 0 }), 'http');
        const answer = handle(fault === 'refuse');
        this.#steps.push((fault) =>
          this.network.deliver(
            tab,
            () =>
              fault === 'lose' || !answer
                ? reject({ status: fault === 'lose' ? 0 : 422 })
                : resolve(answer),
            'http',
          ),
        );
      }),
    );
  }
}

/** A tab with a list, an outbox and a query. Only `optimistic` writes a like, so a double count stays. */
export function openOfflineTab(
  at: number,
  app: Injector,
  server: PostServer,
  storage: StateStorage,
) {
  const injector = createEnvironmentInjector([], app.get(EnvironmentInjector));
  const posts = new EntityStore(POSTS, { name: 'posts', persist: { storage }, injector });
  const box = outbox({ name: 'posts', storage, delay: 3_600_000, injector });
  const run = (change: Change, { idempotencyKey }: { idempotencyKey: string }) =>
    server.send(at, change, idempotencyKey);
  const onError = () => undefined;
  const tasks = {
    like: box.task('like', run, {
      optimistic: ({ id }) => posts.update(id, ({ likes }) => ({ likes: likes + 1 })),
      onError,
    }),
    create: box.task('create', run, {
      optimistic: ({ id }) => posts.add({ id, likes: 0 }),
      replaceId: (post, { id }) => [id, post.id],
      onError,
    }),
    remove: box.task('remove', run, { optimistic: ({ id }) => posts.remove(id), onError }),
  };
  const options = {
    queryKey: ['posts'],
    queryFn: () => server.list(at),
    enabled: false,
    retry: false,
    gcTime: Infinity,
  };
  const list = storeQuery(() => options, { into: posts, injector });
  const likes: number[] = [];
  posts.state$.subscribe(([first]) => likes.push(first.likes));
  return {
    at,
    posts,
    box,
    tasks,
    list,
    /** Each count of the first post's likes that it has shown. */
    likes,
    tick: () => app.get(ApplicationRef).tick(),
    destroy: () => injector.destroy(),
  };
}
