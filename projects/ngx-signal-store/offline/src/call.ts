import {
  EntityId,
  TaskResult,
  ɵdescribeWrites,
  ɵisSwitching,
  ɵLayer,
  ɵLayerStack,
  ɵparts,
  ɵWrite,
} from 'ngx-signal-store';
import { Edits, filtered, lacks, unpackEdits, writeEdits } from './edits';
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
  /** The app's live stores. */
  readonly stores: readonly Root[];
  readonly stack: ɵLayerStack;
  /** Takes note of a draft's real id. Returns `false` if that was known. */
  replaceId(draftId: string, realId: EntityId): boolean;
}

/** A call, as one tab knows it. Until it ends, it is a layer on top of the stores. */
export class Call implements ɵLayer {
  /** Is set in the tab that has made it. */
  resolve?: (result: TaskResult<unknown>) => void;
  /** Set when it has left the queue as a success. This tab may not have seen its attempts. */
  hasSucceeded = false;
  /** Is set for its first run in the tab that makes it, where a write that throws refuses the call. */
  isNew = false;
  /** Set once one store has kept the call's writes: the edits that the other stores still lack. */
  edits?: Edits;

  readonly #outbox: Surroundings;
  readonly #strings: ReadonlySet<string>;
  #saved: SavedCall;
  #view?: OutboxCall;
  #onEnd?: () => void;
  #doubt?: Promise<boolean>;
  #wasUnseen = false;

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

  /** The draft ids of the rows that it adds. Only a task with `replaceId` has any. */
  findDrafts(): string[] {
    const edits = this.task?.replaceId ? [...this.#outbox.stack.editsOf(this).values()].flat() : [];
    return edits.flatMap(({ path, from, to }) => {
      const id = path.at(-1) as string;
      const addsRow = from === ɵparts.ABSENT && Object.values(Object(to)).includes(id);
      return addsRow && this.#strings.has(id) ? id : [];
    });
  }

  /** The strings in its argument that may be draft ids of other calls, and have no real id yet. */
  openIds(): string[] {
    const { drafts = [] } = this.#saved;
    return [...this.#strings].filter(
      (text) => !this.#outbox.ids.has(text) && !drafts.includes(text),
    );
  }

  /**
   * Takes note that a query is fetching, or has its reply written, while the call is with the server. When the call
   * ends, the result tells whether that query must fetch again. There are two such cases:
   *
   * - The call changes nothing yet, as its row has not loaded. The reply may bring that row with the
   *   call in it, which then counts twice.
   * - The call is repeated. The server then repeats its first answer, which is older than the reply.
   */
  doubt(): Promise<boolean> {
    const edits = [...this.#outbox.stack.editsOf(this).values()];
    this.#wasUnseen ||= !!this.task?.optimistic && !edits.some(({ length }) => length);
    return (this.#doubt ??= new Promise((resolve) => {
      this.#onEnd = (): void => resolve(this.#wasUnseen || this.#saved.attempts > 1);
    }));
  }

  end(result: TaskResult<unknown>): void {
    this.resolve?.(result);
    this.#onEnd?.();
  }

  run(): void {
    const edits = this.#remaining();
    const optimistic = (): void => this.task?.optimistic?.(this.arg());
    if (edits) writeEdits(edits);
    else if (this.isNew) optimistic();
    else ɵdescribeWrites(tolerant, optimistic);
  }

  skips(root: Root): boolean {
    if (isOffLimits(root) || ɵisSwitching(this.#outbox.root)) return true;
    if (!includes(root, this.#saved)) return false;
    // The store may have the real row before the queue says so, and the later calls must find that row.
    const ids = idsIn(root, this.#saved);
    const hasOldIds = !!ids && this.#outbox.replaceId(...ids);
    const { stack } = this.#outbox;
    if (!hasOldIds && stack.editsOf(this).has(root)) this.edits ??= new Map(stack.editsOf(this));
    if (!this.#remaining()?.has(root)) return true;
    stack.renew(this);
    return false;
  }

  holds(): boolean {
    return this.hasSucceeded || this.#saved.attempts > 0;
  }

  /** The edits that stand for `optimistic`, if it cannot run again. */
  #remaining(): Edits | undefined {
    const saved = this.hasSucceeded ? new Map() : unpackEdits(this.#saved, this.#outbox.stores);
    const isPartial = this.edits || [...saved.keys()].some((root) => includes(root, this.#saved));
    if (!isPartial) return undefined;
    const all = new Map([...(this.edits ?? []), ...saved]);
    return filtered(all, (root, edit) => lacks(root, this.#saved, edit));
  }
}

/** A write that can no longer be made, as when a reply has brought the row that it adds, does not stop the others. */
function tolerant(write: ɵWrite): ɵWrite {
  const update: ɵWrite['update'] = (state, writeSet) => {
    try {
      return write.update(state, writeSet);
    } catch {
      return state;
    }
  };
  return { ...write, update };
}
