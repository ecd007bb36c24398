import { EntityId, TaskResult, ɵisSwitching, ɵLayer } from 'ngx-signal-store';
import type { SavedCall } from './format';
import { idsIn, includes, isOffLimits, Root } from './receipts';
import type { Definition, OutboxCall } from './types';
import { stringsIn, withIds } from './values';

/** What a call needs of its outbox. */
export interface Surroundings {
  readonly tasks: ReadonlyMap<string, Definition>;
  /** The store of the queue. */
  readonly root: Root;
  /** The real id of each draft id. */
  readonly ids: ReadonlyMap<string, EntityId>;
  replaceId(draftId: string, realId: EntityId): void;
}

/** A call, as one tab knows it. Until it ends, it is a layer on top of the stores. */
export class Call implements ɵLayer {
  /** Is set in the tab that has made it. */
  resolve?: (result: TaskResult<unknown>) => void;
  /** The stores that have taken in its writes by themselves, since they do not follow the sender. */
  readonly kept: WeakSet<Root> = new WeakSet();

  /** Is set once it has left the queue for that reason. This tab may have missed its attempts. */
  hasSucceeded = false;

  readonly #outbox: Surroundings;
  readonly #strings: ReadonlySet<string>;
  #saved: SavedCall;
  #view?: OutboxCall;

  constructor(saved: SavedCall, outbox: Surroundings) {
    this.#saved = saved;
    this.#outbox = outbox;
    this.#strings = stringsIn(saved.arg);
  }

  get saved(): SavedCall {
    return this.#saved;
  }

  set saved(saved: SavedCall) {
    [this.#saved, this.#view] = [saved, undefined];
  }

  /** Its task, if this tab defines that. */
  get task(): Definition | undefined {
    return this.#outbox.tasks.get(this.#saved.task);
  }

  /** What the app sees of it. */
  get view(): OutboxCall {
    const { id, task, attempts, error } = this.#saved;
    return (this.#view ??= { id, task, arg: this.arg(), attempts, error });
  }

  /** A copy of its argument, with the real ids for all draft ids but one. */
  arg(except?: string): unknown {
    return withIds(this.#saved.arg, (text) =>
      text !== except && this.#outbox.ids.has(text)
        ? (this.#outbox.ids.get(text) as EntityId)
        : text,
    );
  }

  /** Takes note that a draft id has been replaced. Returns whether its argument has that. */
  mentions(draftId: string): boolean {
    if (this.#strings.has(draftId)) this.#view = undefined;
    return this.#strings.has(draftId);
  }

  run(): void {
    this.task?.optimistic?.(this.arg());
  }

  skips(root: Root): boolean {
    if (isOffLimits(root) || ɵisSwitching(this.#outbox.root) || this.kept.has(root)) return true;
    // The store may have the real row before the queue says so, and the later calls must find that row.
    const ids = idsIn(root, this.#saved);
    if (ids) this.#outbox.replaceId(...ids);
    return includes(root, this.#saved);
  }

  holds(): boolean {
    return this.hasSucceeded || this.#saved.attempts > 0;
  }
}
