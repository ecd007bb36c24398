import { computed, effect, Injector, PendingTasks, Signal, signal, untracked } from '@angular/core';
import type { Query, QueryObserver, QueryObserverResult } from '@tanstack/query-core';
import { ɵattempt, ɵlifetimes } from 'ngx-signal-store';
import type { Subscription } from 'rxjs';
import type { Queries, Reader } from './queries';
import type { Options } from './types';
import { outsideZone } from './zone';

type Listener = (query: Query, result: QueryObserverResult) => void;

/** Keeps a TanStack observer in step with tracked options, and gives its result as a signal. */
export class Observation {
  /** Both throw if the function for the options does, and are `undefined` while there are none. */
  readonly options: Signal<Options | undefined>;
  readonly result: Signal<QueryObserverResult | undefined>;

  /** Drops the observer. The next change detection makes another. */
  readonly restart: () => void;

  /** A change of key must not restart the observer in the middle of a request's start. */
  readonly #checkKeys: () => void;
  readonly #create: (options: Options) => QueryObserver;
  readonly #onChange: Listener;
  readonly #pendingTasks: PendingTasks | null;
  readonly #lifetime: Subscription;
  readonly #version = signal(0);
  /** From a restart until the next change detection. */
  readonly #paused = signal(false);
  #observer?: QueryObserver;
  #applied?: Options;
  /** The result once it has been destroyed. */
  #last?: QueryObserverResult;
  /** Holds server rendering open while a request is under way. */
  #release?: () => void;

  constructor(
    queries: Queries,
    injector: Injector,
    read: () => Options | undefined,
    create: (options: Options) => QueryObserver,
    onChange: Listener,
    /** Runs in the effect, and may read signals. */
    afterSync: Listener,
  ) {
    const restart = (): void => {
      this.#stop();
      untracked(() => this.#paused.set(true));
    };
    this.restart = restart;
    this.#checkKeys = queries.checkKeys;
    const reader: Reader = { restart, updated: () => untracked(() => this.#tell()) };
    this.#create = (options) => {
      const observer = create(options);
      queries.readerOf.set(observer, reader);
      return observer;
    };
    this.#onChange = onChange;
    this.#pendingTasks = injector.get(PendingTasks, null);
    const lifetime = (this.#lifetime = ɵlifetimes.lifetimeOf(injector));
    this.options = computed(() => (this.#paused() ? undefined : read()));
    // Asking for the result of the new options shows a change of key before the effect has run.
    this.result = computed(() => {
      this.#version();
      if (lifetime.closed) return this.#last;
      const options = this.options();
      return options && untracked(() => this.#resultFor(options));
    });

    ɵlifetimes.register(queries.readers, reader, lifetime);
    lifetime.add(() => {
      const last = this.#observer?.getCurrentResult();
      this.#last = last && { ...last, fetchStatus: 'idle' };
      this.#stop();
      untracked(() => this.#version.update((version) => version + 1));
    });
    if (lifetime.closed) return;
    const follow = (): void => {
      this.#checkKeys();
      if (this.#paused()) this.#paused.set(false);
      const observer = this.sync();
      if (observer) afterSync(observer.getCurrentQuery(), observer.getCurrentResult());
    };
    untracked(() => effect(follow, { injector }));
  }

  /** Applies the current options, which may start a request. Gives the observer, if there are options. */
  sync(): QueryObserver | undefined {
    let options: Options | undefined;
    this.#checkKeys();
    try {
      options = this.#lifetime.closed ? undefined : this.options();
    } catch {
      // The error shows in the resource.
    }
    untracked(() => (options ? this.#apply(options) : this.#stop()));
    return this.#observer;
  }

  /** The query that the applied options stand for. */
  get query(): Query | undefined {
    return this.#applied && this.#observer?.getCurrentQuery();
  }

  /**
   * `getOptimisticResult` is used only for options that are not applied yet. It overwrites the
   * observer's result, and the next real update would then notify nobody.
   */
  #resultFor(options: Options): QueryObserverResult {
    const observer = this.#observerFor(options);
    return options === this.#applied
      ? observer.getCurrentResult()
      : observer.getOptimisticResult(options);
  }

  #observerFor(options: Options): QueryObserver {
    return (this.#observer ??= this.#create(options));
  }

  #apply(options: Options): void {
    if (options === this.#applied) return;
    this.#applied = options;
    const observer = this.#observerFor(options);
    outsideZone(() => {
      observer.setOptions(options);
      if (!observer.hasListeners()) observer.subscribe(() => this.#changed());
    });
    this.#changed();
    this.#tell();
  }

  #changed(): void {
    untracked(() => {
      this.#version.update((version) => version + 1);
      this.#hold(this.query?.state.fetchStatus === 'fetching');
    });
  }

  /** If the key has just changed, the store may have moved to another row too, and the reply is not for that. */
  #tell(): void {
    const [observer, applied] = [this.#observer, this.#applied];
    if (!observer || !applied || ɵattempt(this.options)?.queryHash !== applied.queryHash) return;
    this.#onChange(observer.getCurrentQuery(), observer.getCurrentResult());
  }

  /** The next observer starts afresh, so that it cannot show the last one's data as a placeholder. */
  #stop(): void {
    this.#observer?.destroy();
    this.#observer = this.#applied = undefined;
    this.#hold(false);
  }

  #hold(busy: boolean): void {
    if (busy) this.#release ??= this.#pendingTasks?.add();
    else {
      this.#release?.();
      this.#release = undefined;
    }
  }
}
