import { encode } from '../codec/codec';
import { deliverAfter } from '../core/delivery';
import { report } from '../core/errors';
import { isRecord, withPrototypeOf } from '../core/objects';
import type { Root } from '../core/root';
import { dispatch } from '../core/write';
import { DerivedWrite, Entry, replay } from '../replay/journal';
import { patch, share } from '../replay/patch';
import { Clock, clockAt, latest, partsOf, stampsOf, tick } from './clock';
import { findRemoved } from './defaults';
import { seal } from './envelope';
import type { PersistOptions } from './options';
import { pickKeys } from './upgrade';

/** A store's side of its saved data: what is still to be saved, and how what arrives is merged. */
export class Replica {
  /** The store's state, leaving time travel aside. */
  present: unknown;
  /** The state that storage should hold, before the unsaved writes. */
  stored: unknown;
  clock: Clock;
  /** Storage needs a save even without a write: it lost a change in a crossing, or is outdated. */
  ahead = false;
  /** `present` before the unsaved writes. Differs from `stored` if a plugin changed what arrived. */
  #seen: unknown;

  readonly #root: Root;
  readonly #options: PersistOptions;

  constructor(root: Root, options: PersistOptions, time: number) {
    this.clock = clockAt(time);
    this.#root = root;
    this.#options = options;
    this.present = this.stored = this.#seen = root.committed;
  }

  /** Starts over with nothing to save, and with all that was saved up to `time` void. */
  reset(state: unknown, time: number): void {
    this.stored = this.#seen = state;
    this.clock = clockAt(time);
    this.ahead = false;
  }

  /** The text to save, if there is anything to save, and what to call once it is stored. */
  prepare(): { text: string; done(): void } | undefined {
    const { present } = this;
    const keys = this.#partsOf(this.#seen, present)
      .filter(([key, a, b]) => !Object.is(a, b) || has(this.#seen, key) !== has(present, key))
      .map(([key]) => key);
    if (!keys.length && !this.ahead) return undefined;
    const state = patch(this.stored, this.#seen, present);
    const clock = tick(this.clock, keys);
    const picked = pickKeys(state, this.#options);
    const saved = {
      version: this.#options.version ?? 0,
      clock,
      removed: findRemoved(picked, pickKeys(this.#root.initial, this.#options)),
      state: picked,
    };
    return {
      text: seal(this.#root.name, saved, this.#options),
      done: () => {
        this.reset(present, 0);
        this.stored = state;
        this.clock = clock;
      },
    };
  }

  /** Takes the first data, with the writes made meanwhile run again on top. */
  load(loaded: unknown, clock: Clock | undefined, entries: readonly Entry[]): void {
    const base = (this.#root.first = share(this.stored, loaded));
    this.clock = latest(this.clock, clock ?? this.clock);
    this.#show(base, replay(this.#root, base, entries), base, { base, entries });
  }

  /** Takes the defaults for the saved keys, since the data was removed. Unsaved writes to them go too. */
  empty(): void {
    this.reset(this.present, this.clock.savedAt + 1);
    this.merge(this.#root.initial, undefined);
  }

  /** Takes each key that was saved no earlier than ours. A tie goes to storage, which all tabs see. */
  merge(incoming: unknown, clock: Clock | undefined): void {
    const ours = stampsOf(this.clock);
    const theirs = clock && stampsOf(clock);
    // What has no tag cannot be compared, and counts as different.
    const text = (value: unknown): string => JSON.stringify(encode(value, Math.random));
    const keyed = isRecord(this.stored) && isRecord(incoming);
    const merged = new Map<PropertyKey, unknown>(
      keyed ? Object.entries(this.stored as object) : [['', this.stored]],
    );
    for (const [key, a, b] of this.#partsOf(this.stored, incoming)) {
      if (has(this.stored, key) === has(incoming, key) && text(a) === text(b)) continue;
      if (theirs && theirs(key) < ours(key)) this.ahead = true;
      else if (keyed && !has(incoming, key)) merged.delete(key);
      else merged.set(key, share(a, b));
    }
    const state = keyed
      ? share(this.stored, withPrototypeOf(this.stored, Object.fromEntries(merged)))
      : merged.get('');
    this.clock = latest(this.clock, clock ?? this.clock);
    const seen = patch(this.#seen, this.stored, state);
    this.#show(state, patch(seen, this.#seen, this.present), seen);
  }

  /** Writes `next`, which is `seen` plus the unsaved writes, to the store. */
  #show(stored: unknown, next: unknown, seen: unknown, loads?: DerivedWrite['loads']): void {
    const { present } = this;
    const write: DerivedWrite = {
      update: (state) => patch(state, present, next),
      verb: 'restore',
      origin: 'storage',
      background: true,
      loads,
    };
    // Listeners wait, because a write of theirs is to be saved, unlike a plugin's veto or amendment.
    deliverAfter(() => {
      try {
        dispatch(this.#root, write);
      } catch (error) {
        // A plugin's throw counts as its veto.
        report(this.#root.injector, error);
      }
      this.stored = stored;
      this.#seen = patch(seen, next, this.present);
    });
  }

  #partsOf(a: unknown, b: unknown): ReturnType<typeof partsOf> {
    return partsOf(pickKeys(a, this.#options), pickKeys(b, this.#options));
  }
}

function has(state: unknown, key: string): boolean {
  return isRecord(state) && Object.hasOwn(state, key);
}
