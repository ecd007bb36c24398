import { isPromise, Job, wait } from '../../utils/job';
import { clockAt, isSavedAfter, open, Saved, seal } from '../format/envelope';
import { removeUpTo, removeWithCopies } from '../format/set-aside';
import { Content, toSaved } from '../format/stored-text';
import { Medium } from './medium';
import { tellPage } from './page';
import type { Clearance, Idle } from './phase';
import type { Incoming, Outgoing } from './replica';
import { INTERRUPTED } from './storage-call';

/** A save before it has its clock and its text. */
export interface Unsealed extends Outgoing {
  readonly saved: Saved;
}

/** A text to store, and what to call once it is stored. */
export interface Sealed {
  readonly text: string;
  done(): void;
}

/** Holds the whole state as one text. The last save wins, and only a reload takes in what others have saved. */
export class TextMedium extends Medium {
  /** The text that was last read or written. */
  protected text?: string | null;
  #written?: string;
  #savedAt = this.slot.since?.() ?? 0;

  /** Even a store that follows nobody must not overwrite the data of a newer release. */
  get readsFirst(): boolean {
    return !!this.slot.storage.shared || this.slot.sync;
  }

  /** Web storage answers at once. A store that was told not to follow others must check for newer data. */
  get savesOnUnload(): boolean {
    return !this.slot.web && this.slot.options.sync !== false;
  }

  *read({ name, news }: Idle): Job {
    const { replica } = this;
    const { storage, key } = this.slot;
    const text = (yield* this.calls.wait(storage.getItem(key))) ?? null;
    if (text === this.text) return;
    const reloading = name === 'reloading';
    const follows = reloading || !!this.follow;
    if (text !== null) {
      const saved = yield* this.receive(this.contentOf(text), follows);
      this.#savedAt = Math.max(this.#savedAt, saved?.clock?.savedAt ?? 0);
    } else if (replica.beforeLoad) replica.load(undefined);
    else if (this.text) {
      // Data that vanished with no word from another tab has expired, or the browser has cleared it.
      if (follows && !reloading && !news.includes(null)) return;
      this.stored();
      if (follows) this.empty();
    }
    this.text = text;
  }

  *save(unloading: boolean): Job {
    const { storage, key } = this.slot;
    const outgoing = this.replica.prepare();
    if (!outgoing) return;
    try {
      const { saved, unknownKeys } = toSaved(outgoing.state, this.slot, this.unknownKeys);
      const { receipts } = outgoing;
      const times = storage.fits ? undefined : outgoing.times;
      const { text, done } = this.seal({ ...outgoing, saved: { ...saved, times, receipts } });
      yield* this.keepCopy();
      const answer = storage.setItem(key, text);
      if (unloading && isPromise(answer)) this.announce(text);
      yield* this.calls.wait(answer, text);
      this.text = this.#written = text;
      this.stored(unknownKeys);
      outgoing.done();
      this.replica.keeper?.stored(outgoing.times);
      done();
      this.announce(text);
    } catch (error) {
      if (!this.isClearing()) outgoing.failed();
      throw error;
    }
  }

  *clear({ parts, logout, erases }: Clearance): Job {
    this.#savedAt = Math.max(this.#savedAt, logout?.time ?? 0);
    const { storage, key } = this.slot;
    this.text = undefined;
    this.stored();
    this.replica.reset(parts);
    if (!erases) {
      // The other page may not know of this key, or a save of ours may have crossed its removal.
      // If this store follows others, such a save may hold the next user's edits too, and a read repairs it.
      const text = yield* wait(storage.getItem(key));
      const hasCrossed = !this.follow && text === this.#written;
      const isOld = text && logout && (hasCrossed || !isSavedAfter(text, logout.time));
      if (!isOld) return;
    }
    // What cannot be removed is overwritten by the next save.
    this.replica.outdated = true;
    yield* removeWithCopies(storage, key);
    this.replica.outdated = false;
    this.announce((this.text = null));
  }

  finishLogout(time: number): Job {
    return removeUpTo(this.slot.storage, this.slot.key, time);
  }

  /** There is no time to read first, nor to wait for a call that the save can overtake. */
  unload(): void {
    const { replica } = this;
    const call = this.calls.open;
    const canOvertake = !call?.text || this.slot.storage.ordered;
    if (canOvertake && replica.written && !replica.beforeLoad) call?.giveUp(INTERRUPTED);
    // This page may not live to see the answer, and tell the other tabs then.
    else if (call?.text) this.announce(call.text);
  }

  protected contentOf(text: string): Content {
    const { root, options } = this.slot;
    return { open: () => open(root.name, text, options), text: () => text };
  }

  protected incoming({ state }: Saved): Incoming {
    return { state: this.replica.shared(state) };
  }

  protected seal({ saved }: Unsealed): Sealed {
    const { root, options } = this.slot;
    const savedAt = Math.max(Date.now(), this.#savedAt + 1);
    return {
      text: seal(root.name, { ...saved, clock: clockAt(savedAt) }, options),
      done: () => (this.#savedAt = savedAt),
    };
  }

  /** Another store has removed the data. */
  protected empty(): void {
    this.replica.empty();
  }

  /** Tells other stores of a save, or of a removal. */
  protected announce(text: string | null): void {
    tellPage({ slot: this.slot, removed: text === null });
  }
}
