import { Signal, signal } from '@angular/core';
import {
  EntityId,
  TaskResult,
  ɵdeliverAfter,
  ɵLayerStack,
  ɵlistSignal,
  ɵLOGOUTS,
  ɵsavedRoots,
  ɵsplices,
} from 'ngx-signal-store';
import { Call, Surroundings } from './call';
import { filtered, getsFromSender, lacks, writeEdits } from './edits';
import { keyOf, SavedCall, SavedQueue } from './format';
import { keepWrites } from './keep';
import type { Queue } from './queue';
import type { Root } from './receipts';
import type { Definition, OutboxCall } from './types';

type Label = Parameters<ɵLayerStack['change']>[0];

/** Names the changes that come from the saved queue. */
const RESTORE: Label = { cause: 'merge', verb: 'restore' };

const EMPTY: SavedQueue = { calls: [], fates: [], finished: 0 };

/** How long a layer waits for the save of the tab that has sent its call, in case that has failed. */
const PATIENCE_MS = 2000;

/** Follows a queue: shows each waiting call as a layer, and ends it when the queue says so. */
export class Calls implements Surroundings {
  readonly tasks = new Map<string, Definition>();
  readonly ids = new Map<string, EntityId>();
  readonly root: Root;
  readonly stores: readonly Root[];
  readonly stack: ɵLayerStack;
  readonly waiting = this.#listed(({ status }) => status !== 'rejected');
  readonly rejected = this.#listed(({ status }) => status === 'rejected');

  /**
   * Set for an outbox with `keepOnLogout`, from a logout until its key changes or the app uses it.
   * Meanwhile it shows and sends no call.
   */
  isSuspended = false;

  readonly #queue: Queue;
  readonly #later: (fn: () => void, ms: number) => void;
  readonly #byId = new Map<string, Call>();
  /** The calls that have left the queue, and whose writes have yet to reach a store from another tab. */
  readonly #lingering = new Set<Call>();
  readonly #discarded = new Set<string>();
  readonly #version = signal(0);
  #state = EMPTY;

  /** `later` sets a timer that does not keep the app from becoming stable. */
  constructor(queue: Queue, stack: ɵLayerStack, later: (fn: () => void, ms: number) => void) {
    [this.#queue, this.stack, this.#later, this.root] = [queue, stack, later, queue.root];
    this.stores = queue.root.injector.get(ɵLOGOUTS).roots;
  }

  /** The call whose turn it is. */
  get first(): Call | undefined {
    const saved = this.#state.calls.find(({ status }) => status !== 'rejected');
    return saved && this.get(saved.id);
  }

  /** Whether any call of this tab is waiting. */
  get hasOwn(): boolean {
    const { writer } = this.#queue;
    return this.#state.calls.some((call) => call.writer === writer && call.status !== 'rejected');
  }

  get(id: string): Call | undefined {
    return this.#byId.get(id);
  }

  /** Adds a task, and shows the calls that were saved for it. */
  define(name: string, task: Definition): void {
    this.tasks.set(name, task);
    const at = this.#state.calls.findIndex((call) => call.task === name);
    if (at >= 0) this.stack.change(RESTORE, () => this.#showFrom(at));
  }

  /** Shows and queues a new call. If its `optimistic` throws, it leaves no trace, and `fail` gets the error. */
  add(task: string, arg: unknown, resolve: Call['resolve'], fail: (error: unknown) => void): void {
    const call = Object.assign(new Call(this.#queue.create(task, arg), this), {
      resolve,
      isNew: true,
    });
    const label = { cause: 'update', verb: `${task} optimistic` } as const;
    ɵdeliverAfter(() => {
      if (call.task?.optimistic) this.change(label, () => this.stack.add(call));
      const failure = this.stack.failureOf(call);
      call.isNew = false;
      if (failure) {
        this.stack.change(label, () => this.stack.remove(call));
        return fail(failure.error);
      }
      const drafts = call.findDrafts();
      if (drafts.length) call.saved = { ...call.saved, drafts };
      this.#byId.set(call.saved.id, call);
      this.change(label, () => this.#queue.add(call.saved));
    });
  }

  /** Runs `fn`, which changes the queue, and shows the result as one change. */
  change(label: Label, fn: () => void): void {
    // A batch may take the change back, and tells no listener of that.
    queueMicrotask(() => this.follow());
    this.stack.change(label, () => {
      fn();
      this.follow();
    });
  }

  /** Ends a suspension. */
  resume(): void {
    this.isSuspended = false;
    this.follow();
  }

  /** Catches up with the queue. */
  follow(): void {
    const [previous, state] = [this.#state, this.#queue.store.snapshot()];
    if (previous === state || this.isSuspended || this.root.lifetime.closed) return;
    this.#state = state;
    const { gone, written } = changes(previous.calls, state.calls);
    const fates = changes(previous.fates, state.fates);
    const hasSucceeded = ({ id, order }: SavedCall): boolean =>
      !this.#discarded.has(id) && order <= state.finished;
    ɵdeliverAfter(() => {
      this.stack.change(RESTORE, () => {
        for (const { id } of fates.gone) {
          [this.ids, this.#discarded].forEach((all) => all.delete(id));
        }
        for (const { id, realId } of fates.written) {
          if (realId === undefined) this.#discarded.add(id);
          else this.replaceId(id, realId);
        }
        for (const saved of gone) if (!hasSucceeded(saved)) this.#cancel(saved);
        const moved = new Set(written.filter((saved) => this.#take(saved)));
        if (moved.size) this.#showFrom(state.calls.findIndex((saved) => moved.has(saved)));
      });
      // The layers have run again with the real ids, so their edits can be kept now.
      this.stack.change(RESTORE, () => gone.forEach((saved) => this.#keep(saved)));
      this.#changed();
    });
  }

  replaceId(draftId: string, realId: EntityId): boolean {
    if (this.ids.has(draftId)) return false;
    this.ids.set(draftId, realId);
    for (const call of [...this.#lingering, ...this.#byId.values()]) {
      if (call.mentions(draftId)) this.stack.renew(call);
    }
    return true;
  }

  /**
   * Whether a call names a draft that has no real id. The call that creates that draft is then
   * rejected, discarded, or later in the queue.
   */
  isOrphan(call: Call): boolean {
    const ids = new Set(call.openIds());
    const isMissing = ({ drafts }: SavedCall): boolean => !!drafts?.some((id) => ids.has(id));
    return [...ids].some((id) => this.#discarded.has(id)) || this.#state.calls.some(isMissing);
  }

  /** Runs every layer again. */
  renew(): void {
    this.stack.change(RESTORE, () => this.#byId.forEach((call) => this.stack.renew(call)));
  }

  /** Forgets all calls, since they are another user's or the outbox has ended. */
  clear(): void {
    this.stack.change({ cause: 'undo', verb: 'cancel' }, () => {
      for (const call of [...this.#lingering, ...this.#byId.values()]) {
        this.#end(call, { status: 'cancelled' });
      }
      for (const all of [this.#byId, this.#lingering, this.#discarded, this.ids]) all.clear();
      [this.#state, this.isSuspended] = [EMPTY, false];
      this.#changed();
    });
  }

  /** Takes in a call that is new or has changed. Returns whether its layer is not where it belongs. */
  #take(saved: SavedCall): boolean {
    const known = this.get(saved.id);
    if (known && keyOf(known.saved) !== keyOf(saved)) {
      this.#end(known, { status: 'error', error: known.saved.error });
    } else if (known) {
      const hasMoved = known.saved.order !== saved.order && this.#state.calls.at(-1) !== saved;
      known.saved = saved;
      if (saved.status === 'rejected') this.#end(known, { status: 'error', error: saved.error });
      return hasMoved;
    }
    this.#byId.set(saved.id, new Call(saved, this));
    return true;
  }

  /** Puts the layers of the calls from a position on at the top, in their order. */
  #showFrom(at: number): void {
    for (const { id, status } of this.#state.calls.slice(at)) {
      const call = this.get(id);
      if (call?.task?.optimistic && status !== 'rejected') this.stack.add(call);
    }
  }

  #cancel({ id }: SavedCall): void {
    const call = this.get(id);
    if (call && this.#byId.delete(id)) this.#end(call, { status: 'cancelled' });
  }

  /** Ends a call that has succeeded. A store that does not get its writes from the sender keeps them itself. */
  #keep({ id }: SavedCall): void {
    const call = this.get(id);
    if (!call || !this.#byId.delete(id)) return;
    const edits = filtered(this.stack.editsOf(call), (root, edit) => lacks(root, call.saved, edit));
    const own = filtered(edits, (root, edit) => !getsFromSender(root, edit));
    [call.edits, call.hasSucceeded] = [filtered(edits, getsFromSender), true];
    if (own.size) {
      this.stack.lift();
      keepWrites(
        call.saved,
        () => true,
        () => writeEdits(own),
      );
      this.stack.renew(call);
    }
    call.end({ status: 'success', value: undefined });
    if (call.edits.size) void this.#linger(call, [...call.edits.keys()]);
    else this.stack.remove(call);
  }

  /**
   * Another tab has finished the call, but its save of some stores has not arrived yet. The layer
   * stays on each of them until it does.
   */
  async #linger(call: Call, roots: readonly Root[]): Promise<void> {
    const end = (): unknown =>
      this.#lingering.delete(call) && this.stack.change(RESTORE, () => this.stack.remove(call));
    this.#lingering.add(call);
    await Promise.resolve();
    await Promise.all(roots.map((root) => ɵsavedRoots.get(root)?.inUse?.catchUp()));
    if (this.stack.editsOf(call).size) this.#later(end, PATIENCE_MS);
    else end();
  }

  #end(call: Call, result: TaskResult<unknown>): void {
    this.stack.remove(call);
    call.end(result);
  }

  #changed(): void {
    this.#version.update((version) => version + 1);
  }

  #listed(test: (call: SavedCall) => boolean): Signal<readonly OutboxCall[]> {
    return ɵlistSignal(() => {
      this.#version();
      return this.#state.calls.filter(test).flatMap(({ id }) => this.get(id)?.view ?? []);
    });
  }
}

/** The rows that have left a list, and those that are new or have changed. */
function changes<T extends { id: string }>(from: T[], to: T[]): { gone: T[]; written: T[] } {
  const splices = from === to ? [] : ɵsplices.splicesBetween(from, to);
  const written = ɵsplices.addedBy(splices, to).flat();
  const ids = new Set(written.map(({ id }) => id));
  const gone = ɵsplices
    .removedBy(splices, from)
    .flat()
    .filter(({ id }) => !ids.has(id));
  return { gone, written };
}
