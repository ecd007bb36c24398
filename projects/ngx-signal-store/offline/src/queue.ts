import type { Injector } from '@angular/core';
import {
  batch,
  EntityId,
  EntityStore,
  persistenceOf,
  ɵBARE_SAVING,
  ɵOwnStore,
  ɵPlace,
  ɵplaceOf,
  ɵsavedRoots,
} from 'ngx-signal-store';
import { idbJournal } from 'ngx-signal-store/idb';
import type { Subscription } from 'rxjs';
import { Fate, keyOf, SavedCall, SavedQueue, SCHEMA, uuid, VERSION } from './format';
import type { OutboxOptions } from './types';

/**
 * How long a fate is kept after the calls that could name it have gone. A dialog may hold a draft
 * id for that long.
 */
const FATE_MS = 24 * 60 * 60 * 1000;

/** The saved calls of one outbox. Each change is one write to a store, which saves it and merges it with other tabs. */
export class Queue {
  readonly store: ɵOwnStore<SavedQueue>;
  readonly root: ɵPlace['root'];
  /** Stands for this instance under one key. The calls of one writer succeed in order. */
  writer = newWriter();

  readonly #calls: EntityStore<SavedCall>;
  readonly #fates: EntityStore<Fate>;
  #number = 0;

  constructor(options: OutboxOptions, injector: Injector, lifetime: Subscription) {
    const { name, key, keepOnLogout, storage = idbJournal() } = options;
    const persist = { storage, key, version: VERSION, schema: SCHEMA };
    const initial: SavedQueue = { calls: [], fates: [], finished: 0 };
    const saving = injector.get(ɵBARE_SAVING);
    const store = new ɵOwnStore(
      initial,
      { name: `outbox:${name}`, persist, keepOnLogout, saving },
      injector,
      lifetime,
    );
    this.store = store;
    this.root = ɵplaceOf(store).root;
    const mounted = { injector: this.root.injector };
    this.#calls = new EntityStore(store.slice('calls'), { ...mounted, sort: compareCalls });
    this.#fates = new EntityStore(store.slice('fates'), mounted);
  }

  /** The name of the lock that a tab holds while it sends a call. A queue that no other tab sees needs none. */
  get lock(): string | undefined {
    const { key, storage } = ɵsavedRoots.get(this.root)?.inUse ?? {};
    return storage?.shared ? `signal-store outbox ${key}` : undefined;
  }

  /**
   * Starts a new sequence of calls, so that no receipt of an earlier call counts for a later one.
   */
  restart(): void {
    this.writer = newWriter();
  }

  /** A new call, which is not queued yet. */
  create(task: string, arg: unknown): SavedCall {
    return { id: uuid(), task, arg, ...this.#turn() };
  }

  /** Puts a call at the end. */
  add(call: SavedCall): void {
    const last = Math.max(
      this.#calls.snapshot().at(-1)?.order ?? 0,
      this.store.snapshot().finished,
    );
    if (persistenceOf(this.store).status() === 'ready') {
      this.#calls.upsert({ ...call, order: Math.max(call.order, last + 1) }, { replace: true });
      return;
    }
    // This runs again on the saved calls, which may be from a clock that was ahead.
    this.store.setState(({ calls, finished }) => {
      if (calls.some((other) => keyOf(other) === keyOf(call))) return { calls };
      const order = Math.max(call.order, finished + 1, (calls.at(-1)?.order ?? 0) + 1);
      return { calls: [...calls.filter(({ id }) => id !== call.id), { ...call, order }] };
    });
  }

  /** Puts a rejected call at the end, under another key. */
  requeue({ id, task, arg, drafts, retries = 0 }: SavedCall): void {
    this.add({ id, task, arg, ...(drafts && { drafts }), retries: retries + 1, ...this.#turn() });
  }

  update({ id }: SavedCall, changes: Partial<SavedCall>): void {
    this.#calls.update(id, changes);
  }

  /** Takes note of a success, and of the draft id that it replaces. */
  succeed(call: SavedCall, changes: Partial<SavedCall>, ids?: readonly [string, EntityId]): void {
    batch(() => {
      if (ids) this.#note({ id: ids[0], realId: ids[1] });
      this.update(call, changes);
    });
  }

  /** Removes a call that has succeeded. */
  finish({ id, order }: SavedCall): void {
    batch(() => {
      this.#calls.remove(id);
      this.store.set('finished', Math.max(order, this.store.snapshot().finished));
    });
  }

  /** Removes a call, and takes note that its drafts will not be created. */
  discard({ id, drafts = [] }: SavedCall): void {
    batch(() => {
      this.#note({ id });
      for (const draft of drafts) if (!this.#fates.item(draft)()) this.#note({ id: draft });
      this.#calls.remove(id);
    });
  }

  /** Takes in what other tabs have saved, and saves what is waiting. */
  async catchUp(): Promise<void> {
    await ɵsavedRoots.get(this.root)?.inUse?.catchUp();
  }

  flush(): Promise<void> {
    return persistenceOf(this.store).flush();
  }

  #turn(): Pick<SavedCall, 'order' | 'writer' | 'number' | 'status' | 'attempts'> {
    const number = (this.#number = Math.max(Date.now(), this.#number + 1));
    return { order: number, writer: this.writer, number, status: 'waiting', attempts: 0 };
  }

  #note(fate: Omit<Fate, 'time'>): void {
    const time = Date.now();
    const { calls, fates } = this.store.snapshot();
    const since = Math.min(time, calls[0]?.number ?? time) - FATE_MS;
    if (fates[0]?.time < since) this.#fates.remove((old) => old.time < since);
    this.#fates.upsert({ ...fate, time });
  }
}

function newWriter(): string {
  return uuid().slice(-12);
}

/** Negative if `a` is sent before `b`. */
function compareCalls(a: SavedCall, b: SavedCall): number {
  return a.order - b.order || Number(a.id > b.id) - Number(a.id < b.id);
}
