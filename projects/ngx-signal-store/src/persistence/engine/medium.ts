import type { Subscription } from 'rxjs';
import { SignalStoreError } from '../../utils/errors';
import type { Job } from '../../utils/job';
import { report } from '../../utils/report';
import type { Saved } from '../format/envelope';
import { setAside } from '../format/set-aside';
import { Content, readContent } from '../format/stored-text';
import type { UnknownKeys } from '../format/unknown-keys';
import type { Clearance, Idle } from './phase';
import type { Incoming, Replica } from './replica';
import type { Slot } from './slot';
import { INTERRUPTED, StorageCalls } from './storage-call';

/** A kind of `Medium`. */
export type MediumClass = new (slot: Slot, replica: Replica, isClearing: () => boolean) => Medium;

/** The storages that bring a medium of their own. A wrapper around one is an ordinary storage. */
export const ownMediums = /* @__PURE__ */ new WeakMap<object, MediumClass>();

/**
 * How a storage holds a store's data. This is where tab sync and the journal plug into the engine.
 * The persister runs one job of a medium at a time.
 */
export abstract class Medium {
  readonly calls = new StorageCalls();
  /** Why the stored data is unreadable, until a read or a save replaces it. */
  problem?: SignalStoreError;
  /** What the stored data holds beside the state. */
  protected unknownKeys?: UnknownKeys;
  /** Stored data that must be copied aside before it is overwritten. */
  #uncopied?: Content;

  /** `isClearing` tells whether the data is about to be dropped. Nothing may reach the replica then. */
  constructor(
    protected readonly slot: Slot,
    protected readonly replica: Replica,
    protected readonly isClearing: () => boolean,
  ) {}

  /** Whether each save needs a read before it. */
  abstract readonly readsFirst: boolean;

  /** Whether a page that hides must skip the read before its save, and call `unload` instead. */
  abstract readonly savesOnUnload: boolean;

  /** Brings what is stored into the replica. Throws if that must not be overwritten. */
  abstract read(from: Idle): Job;

  /** Stores what the replica has to save, if there is anything. */
  abstract save(unloading: boolean): Job;

  /** Drops the stored data, and resets the replica even if that fails. */
  abstract clear(clearance: Clearance): Job;

  /** Drops what a logout at `time` has not got to. It runs before the first read. */
  abstract finishLogout(time: number): Job;

  /** Does at once what keeps the unsaved writes if the page closes now. A job may be under way. */
  abstract unload(): void;

  /** Calls `catchUp` when others change the data, until `lifetime` ends. */
  follow?(catchUp: (text: string | null) => Promise<void>, lifetime: Subscription): void;

  /** What some data that has been read means for the store, if changes are told apart `depth` levels down. */
  protected abstract incoming(saved: Saved, depth: number): Incoming;

  /** What the replica takes for the first data that has been read. */
  protected loading(saved: Saved): Saved {
    return saved;
  }

  /** Loads data that has been read, or merges it if the store `follows` it. Gives it, unless it is unreadable or has expired. */
  protected *receive(content: Content, follows: boolean): Job<Saved | undefined> {
    const { replica, slot } = this;
    const saved = yield* readContent(content, slot, replica.beforeLoad);
    if (saved instanceof SignalStoreError) return void (yield* this.#refuse(content, saved));
    const merges = saved && follows && !replica.beforeLoad;
    const depth = merges && (yield* replica.depthFor((depth) => this.incoming(saved, depth)));
    if (this.isClearing()) throw INTERRUPTED;

    this.stored(saved?.unknownKeys);
    if (saved && (merges || replica.beforeLoad)) replica.takeMetadata(saved, !merges);
    if (saved?.lossy) this.#uncopied = content;
    if (replica.beforeLoad) {
      replica.load(saved && this.loading(saved));
      replica.outdated ||= !!saved && !saved.keep !== !slot.keepOnLogout;
    } else if (merges) replica.merge(this.incoming(saved, depth as number), depth as number);
    replica.outdated ||= !!saved && saved.version !== (slot.options.version ?? 0);
    return saved;
  }

  /** Copies aside what a save would lose. */
  protected *keepCopy(): Job {
    const { storage, key } = this.slot;
    if (this.#uncopied) yield* setAside(storage, key, this.#uncopied.text());
    this.#uncopied = undefined;
  }

  /** Takes note that the storage holds readable data, or none. */
  protected stored(unknownKeys?: UnknownKeys): void {
    this.unknownKeys = unknownKeys;
    this.problem = this.#uncopied = undefined;
  }

  /**
   * Reports unreadable data and copies it aside. If another tab keeps saving such data, only its
   * first text is copied, and later the one that a save overwrites.
   */
  *#refuse(content: Content, problem: SignalStoreError): Job {
    const { storage, key, app } = this.slot;
    const first = !this.problem;
    if (first) {
      yield* setAside(storage, key, content.text());
      report(app, problem);
    }
    this.stored();
    this.problem = problem;
    if (!first) this.#uncopied = content;
    if (this.replica.beforeLoad) this.replica.load(undefined);
  }
}
