import type { Subscription } from 'rxjs';
import { SignalStoreError } from '../../utils/errors';
import type { Job } from '../../utils/job';
import { Moment, momentAt } from '../../utils/moment';
import { trackContainers } from '../../pending/track-containers';
import { randomId } from '../../utils/random-id';
import { changesInPage } from '../engine/page';
import type { Clearance, Idle } from '../engine/phase';
import type { Incoming } from '../engine/replica';
import { INTERRUPTED } from '../engine/storage-call';
import { Sealed, TextMedium, Unsealed } from '../engine/text-medium';
import { headOf, Saved, seal } from '../format/envelope';
import { readContent } from '../format/stored-text';
import { announceChange, changesElsewhere } from './changes';
import { latest } from './clock';
import { LogLimits, missingFrom, packLog, trim, unpackLog } from './log';
import { History, historyAt, historyOf, mergeVersions, nextHistory } from './merge';

/** What a tab remembers of recent saves, so that it can repeat one that another tab overwrote. */
const REMEMBERED: LogLimits = { saves: 500, paths: 1_000_000, milliseconds: Infinity };

/** How much of the log goes into storage. */
const STORED: LogLimits = { saves: 24, paths: 48, milliseconds: 10_000 };

/** A cookie goes out with every request. */
const STORED_IN_COOKIE: LogLimits = { saves: 2, paths: 4, milliseconds: 10_000 };

/** After a read that took longer, as one does under `alert()`, the storage is read once more. */
const FRESH_MS = 10_000;

/** Firefox may deliver the news of a cookie before the cookie. It is looked for again after these waits. */
const RETRY_MS = [100, 1000];

/**
 * Holds one text that several tabs follow. A storage has no lock, so two saves can cross. The log in
 * the text lets a tab notice that, and repeat the save that was overwritten.
 */
export class TabsMedium extends TextMedium {
  readonly #writer = randomId();
  /**
   * The saves that have led to the replica's stored state. After a removal, it is the moment until
   * which all saves are void.
   */
  #known: History | Moment = this.slot.since ?? historyAt(0);
  /** When this tab last saved. */
  #lastSave?: Moment;
  /** When the last read that succeeded began. */
  #readAt = 0;

  get #history(): History {
    return typeof this.#known === 'function' ? historyAt(this.#known()) : this.#known;
  }

  override follow(catchUp: (text: string | null) => Promise<void>, lifetime: Subscription): void {
    const { slot } = this;
    trackContainers(this.replica.cursor);
    let retry: ReturnType<typeof setTimeout> | undefined;
    const look = async (text: string | null, [delay, ...later]: number[]): Promise<void> => {
      await catchUp(text);
      if (!delay) return;
      clearTimeout(retry);
      if (!text || text !== this.text) retry = setTimeout(() => look(text && '', later), delay);
    };
    lifetime.add(changesInPage(slot).subscribe(catchUp));
    if (!slot.sync) return;
    const changes = changesElsewhere(slot.key, slot.web === 'local');
    lifetime.add(changes.subscribe((text) => look(text, slot.web ? [] : RETRY_MS)));
  }

  override *read(from: Idle): Job {
    yield* this.#readOnce(from);
    if (Date.now() - this.#readAt > FRESH_MS) yield* this.#readOnce({ ...from, name: 'stale' });
    if (!this.text || this.problem) return;
    // A save that was overwritten survives in the news, even if its tab has closed.
    for (const other of from.news) {
      const log = other !== this.text && unpackLog(headOf(other)?.log);
      if (log && missingFrom(this.#history.log, log).length) yield* this.#rescue(other as string);
    }
  }

  override *clear(clearance: Clearance): Job {
    const { logout, erases } = clearance;
    try {
      yield* super.clear(clearance);
    } finally {
      const now = Math.max(Date.now(), this.#history.clock.savedAt + 1);
      this.#voidUntil(logout && !erases ? logout.time : now);
    }
  }

  protected override loading(saved: Saved): Saved {
    const known = this.#history;
    const { clock, log } = historyOf(saved, known.clock.savedAt);
    const since = Math.max(log.since, known.log.since);
    this.#remember({ clock: latest(known.clock, clock), log: { ...log, since } });
    return saved;
  }

  protected override incoming(saved: Saved, depth = Infinity): Incoming {
    const { replica, slot } = this;
    const ours = { ...this.#history, state: replica.stored };
    const theirs = { ...historyOf(saved, ours.clock.savedAt), state: replica.partsOf(saved.state) };
    const merged = mergeVersions(ours, theirs, slot.root.rules, depth);
    return { ...merged, accept: () => this.#remember(merged) };
  }

  protected override seal({ saved, state, containers }: Unsealed): Sealed {
    const { root, storage, key, options } = this.slot;
    const previous = { ...this.#history, state: this.replica.stored };
    const now = Date.now();
    const readAt = this.readsFirst ? this.#readAt : now;
    const history = nextHistory(previous, state, this.#writer, now, root.rules, containers, readAt);
    const { clock } = history;
    const log = packLog(trim(history.log, clock, storage.fits ? STORED_IN_COOKIE : STORED));
    const text = seal(root.name, { ...saved, clock, log }, options);
    const fits = storage.fits?.(key, text) !== false;
    return {
      text: fits ? text : seal(root.name, { ...saved, clock }, options),
      done: () => {
        this.#lastSave = momentAt(clock.savedAt);
        this.#remember(history);
      },
    };
  }

  protected override empty(): void {
    this.#voidUntil(this.#history.clock.savedAt + 1);
    super.empty();
  }

  protected override announce(text: string | null): void {
    const { sync, web, key } = this.slot;
    if (sync && web !== 'local') announceChange(key, text);
    super.announce(text);
  }

  *#readOnce(from: Idle): Job {
    const [before, text, now] = [this.#known, this.text, Date.now()];
    // A reload takes storage's word for everything but the unsaved writes.
    if (from.name === 'reloading') this.#known = historyAt(0);
    try {
      yield* super.read(from);
      this.#readAt = now;
    } finally {
      if (this.text === text) this.#known = before;
    }
  }

  /** Merges a text that storage no longer holds, or does not show yet. */
  *#rescue(text: string): Job {
    const { replica } = this;
    const saved = yield* readContent(this.contentOf(text), this.slot);
    if (!saved || saved instanceof SignalStoreError) return;
    const depth = yield* replica.depthFor((depth) => this.incoming(saved, depth));
    if (this.isClearing()) throw INTERRUPTED;
    this.unknownKeys = saved.unknownKeys;
    replica.takeMetadata(saved, false);
    replica.merge(this.incoming(saved, depth), depth);
    replica.outdated = true;
  }

  /** All that was saved until `time`, or by this tab, counts as void. */
  #voidUntil(time: number): void {
    this.#known = momentAt(Math.max(time, (this.#lastSave?.() ?? 0) + 1));
  }

  #remember({ clock, log }: History): void {
    this.#known = { clock, log: trim(log, clock, REMEMBERED) };
  }
}
