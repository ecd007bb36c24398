import type { Subscription } from 'rxjs';
import { CAUSES } from '../../core/cause';
import type { Operation } from '../../core/write';
import { diff } from '../../diff/diff';
import type { KeyPath } from '../../diff/parts';
import { share } from '../../diff/share';
import type { Logout } from '../../logout/logouts';
import { expectFailures } from '../../pending/replay';
import { trackContainers } from '../../pending/track-containers';
import { attempt } from '../../utils/attempt';
import { broadcast, openChannel } from '../../utils/channel';
import { SignalStoreError } from '../../utils/errors';
import { Job, wait } from '../../utils/job';
import { momentAt } from '../../utils/moment';
import { report } from '../../utils/report';
import { Medium } from '../engine/medium';
import type { Clearance, Idle } from '../engine/phase';
import type { Incoming, Outgoing } from '../engine/replica';
import { INTERRUPTED } from '../engine/storage-call';
import { clockAt, Saved, seal } from '../format/envelope';
import { setAside } from '../format/set-aside';
import { Content, toSaved } from '../format/stored-text';
import { ERASURES } from '../logout/erasures';
import { JOURNALS, sweepOf } from '../logout/journals';
import { FOLLOWS_LOGOUTS } from '../logout/other-pages';
import { Backlog } from './backlog';
import { entryOf, replay, Replayed, textOf } from './entries';
import { Journal, journals } from './journal';
import { containersSince, Recent, recentIn, withSave } from './recent';
import { find, Found, Position, write } from './records';

/** What the journal held when it was last read or written. */
interface Tip extends Position {
  /** The stored value, if an entry can be appended to it. */
  readonly saved?: Saved;
  /** Whether there is data, and it has neither expired nor been refused. */
  readonly usable?: boolean;
  readonly recent: Recent;
}

/** A save from when it is prepared. */
interface Step extends Outgoing {
  readonly time: number;
}

/**
 * Holds a snapshot and the edits since. A save reads what others have appended and appends its own
 * edits in one transaction, so saves cannot cross.
 */
export class JournalMedium extends Medium {
  readonly readsFirst = false;
  readonly savesOnUnload = true;

  readonly #journal = journals.get(this.slot.storage) as Journal;
  readonly #backlog = new Backlog(this.slot, this.#journal.database);
  readonly #created = momentAt();
  readonly #followLogout = this.slot.app.get(FOLLOWS_LOGOUTS);
  #channel?: BroadcastChannel;
  #tip: Tip = { recent: recentIn() };
  /** The containers of the saves that are being received. */
  #containers: readonly KeyPath[] = [];
  /**
   * The save that is being committed. It is cleared if the page hides and a note takes over its
   * edits.
   */
  #step?: Step;
  /** The removal that must succeed before anything is read or saved. */
  #erasure? = this.#unfinishedSweep();

  override follow(catchUp: (text: string) => Promise<void>, lifetime: Subscription): void {
    trackContainers(this.replica.cursor);
    const look = (): Promise<void> => catchUp('');
    this.#channel = openChannel(this.#journal.channelOf(this.slot.key));
    lifetime.add(() => {
      this.#channel?.close();
      this.#channel = undefined;
      // The store will not hear of it if the page closes during its last save.
      if (!this.replica.beforeLoad) this.unload();
    });
    if (!this.slot.sync) return;
    if (this.#channel) this.#channel.onmessage = look;
    lifetime.add(this.#backlog.arrivals().subscribe(look));
  }

  *read({ name }: Idle): Job {
    const { calls, replica, slot } = this;
    yield* this.#erase();
    let [, found] = yield* this.#find('readonly');
    if (
      !found.head &&
      replica.beforeLoad &&
      (yield* calls.wait(this.#journal.takeOver(slot.key)))
    ) {
      [, found] = yield* this.#find('readonly');
    }
    yield* this.#takeIn(found, slot.sync || name === 'reloading');
  }

  *save(): Job {
    yield* this.#erase();
    while (!this.isClearing() && (this.replica.due || this.#backlog.isUnsaved)) {
      const [objects, found] = yield* this.#find('readwrite');
      // A transaction ends while a job waits for anything else, such as a schema.
      let waited = false;
      queueMicrotask(() => (waited = true));
      yield* this.#takeIn(found, this.slot.sync);
      yield* this.keepCopy();
      if (!waited && !this.isClearing()) return yield* this.#append(objects);
    }
  }

  *clear({ parts, logout }: Clearance): Job {
    const time = this.#backlog.restart(logout?.time);
    this.stored();
    this.replica.reset(parts);
    this.#tip = { recent: recentIn(), logout: logout ?? this.#tip.logout };
    this.#erasure = this.#erasing(time, this.slot.key, logout);
    yield* this.#erase();
  }

  *finishLogout(time: number): Job {
    yield this.#erasing(time, this.slot.key, { remote: true })();
  }

  /** A note counts as a save: all who read the journal apply it, this store too, until one has appended it. */
  unload(): void {
    if (this.isClearing() && !this.#erasure) return;
    if (this.replica.beforeLoad) return this.#noteEarly(this.replica.beforeLoad.operations);
    if (this.#step) {
      // This page may not live to see the commit, and tell the other tabs then.
      this.#announce();
      const { state, done } = this.#step;
      if (!diff(this.replica.stored, state, this.slot.root.rules).length) done();
      else if (!this.#note(this.#step)) return;
      this.#step = undefined;
    }
    const next = this.#prepare();
    if (next && !this.#note(next)) next.failed();
  }

  protected override loading(saved: Saved): Saved {
    this.#backlog.accept();
    // Another store has saved this one's early rows, so adding them again throws and loses nothing.
    if (this.#backlog.isEarlySaved) expectFailures(this.replica.beforeLoad?.operations ?? []);
    return { ...saved, state: this.#backlog.applyTo(saved.state) };
  }

  protected incoming(saved: Saved): Incoming {
    const backlog = this.#backlog;
    const state = backlog.applyTo(this.replica.shared(saved.state));
    const containers = [...this.#containers, ...backlog.containers];
    return { state, containers, accept: () => backlog.accept() };
  }

  *#find(mode: IDBTransactionMode): Job<[IDBObjectStore, Found]> {
    const objects = yield* this.calls.wait(this.#journal.begin(mode));
    const { head, saved } = this.#tip;
    const found = yield* this.calls.wait(find(objects, this.slot.key, head));
    if (saved || !found.continued || !found.records.length) return [objects, found];
    return [objects, yield* this.calls.wait(find(objects, this.slot.key))];
  }

  /** Brings what a read has found into the replica, with the notes on top. */
  *#takeIn(found: Found, follows: boolean): Job {
    const { replica, slot } = this;
    const { head, logout } = found;
    this.#checkRemoval(found, follows);
    const moved = head?.id !== this.#tip.head?.id || head?.last !== this.#tip.head?.last;
    if (moved && head?.base) yield* this.#receiveRecords(found, follows);
    else {
      this.#tip = moved ? { head, logout, recent: recentIn() } : { ...this.#tip, logout };
      this.#backlog.refresh(found, this.#tip.recent);
    }
    yield* this.#backlog.setAsideUnusable();
    if (this.#backlog.isUnapplied) {
      yield* this.keepCopy();
      const base = this.#tip.usable ? undefined : this.#backlog.base;
      const { saved } = toSaved(base ? base.state : replica.stored, slot, this.unknownKeys);
      const open = (): Saved => ({ ...saved, clock: clockAt(Date.now()) });
      yield* this.receive({ open, text: () => seal(slot.root.name, open(), slot.options) }, true);
    } else if (replica.beforeLoad) replica.load(undefined);
  }

  /** Follows a logout that this tab has not heard of yet, or a removal of the data. */
  #checkRemoval({ head, logout }: Found, follows: boolean): void {
    const { replica, slot } = this;
    const tip = this.#tip;
    const isNew = logout && !slot.keepOnLogout && logout.time !== tip.logout?.time;
    // A time in the future is that of an old logout, and of a clock that was set back since.
    const missed =
      isNew &&
      (!replica.beforeLoad || (logout.time > this.#created() && logout.time <= Date.now()));
    if (missed) this.#followLogout?.(logout.time, !logout.allTabs, logout.allTabs);
    if (this.isClearing()) throw INTERRUPTED;
    const removed = tip.head?.base
      ? head?.id === tip.head.id && head.clearedAt !== tip.head.clearedAt
      : missed && !replica.beforeLoad;
    if (!removed) return;
    this.stored();
    if (follows) replica.empty();
  }

  *#receiveRecords(found: Found, follows: boolean): Job {
    const { replica, slot } = this;
    const { root, options } = slot;
    const { head, logout, records } = found;
    const tip = this.#tip;
    let replayed: Replayed | undefined;
    let recent = recentIn();
    const content: Content = {
      open: () => {
        const { saved } = (replayed = replay(root.name, found, options, tip.saved));
        recent = recentIn(saved.log);
        this.#containers = containersSince(
          recent,
          tip.head?.id === head?.id ? (tip.head?.last ?? 0) : 0,
        );
        this.#backlog.refresh(found, recent, saved.version);
        return this.#backlog.beforeMigration(saved);
      },
      text: () =>
        attempt(() => replayed && seal(root.name, replayed.saved, options)) ?? textOf(records),
    };
    const accepted = yield* this.receive(content, follows);
    this.#containers = [];
    const { saved, damaged } = replayed ?? {};
    if (!saved) this.#backlog.refresh(found, recent);
    const isCurrent = accepted?.clock && accepted.version === (options.version ?? 0);
    const appendable = isCurrent && !damaged && !options.serializer;
    if (damaged) yield* this.#setAsideEntries(damaged);
    this.#tip = { head, logout, recent, usable: !!accepted };
    if (!saved || !appendable) return;
    // Later entries are found and merged by reference.
    const state = share(replica.stored, saved.state, root.rules, true);
    this.#tip = { ...this.#tip, saved: { ...saved, state } };
  }

  *#setAsideEntries(entries: readonly unknown[]): Job {
    const { root, key, storage, app } = this.slot;
    yield* setAside(storage, key, textOf(entries));
    const advice = `An entry of the journal is damaged. The state before it was loaded. Recover the rest from "${key}:unreadable".`;
    report(app, new SignalStoreError('unreadable', root.name, advice));
    this.replica.outdated = true;
  }

  *#append(objects: IDBObjectStore): Job {
    const { replica, slot } = this;
    const { root, key, options } = slot;
    const tip = this.#tip;
    const { written } = replica;
    replica.outdated ||= this.#backlog.isUnsaved;
    const step = (this.#step = this.#prepare());
    if (!step) return;
    try {
      const number = (tip.head?.last ?? 0) + 1;
      const containers = [...step.containers, ...this.#backlog.containers];
      const recent = withSave(tip.recent, number, containers, this.#backlog.writers(step.time));
      const { saved: fields, unknownKeys } = toSaved(step.state, slot, this.unknownKeys);
      const { times, receipts } = step;
      const saved = { ...fields, clock: clockAt(step.time), log: recent, times, receipts };
      const head = yield* wait(
        write(objects, key, tip, {
          savedAt: step.time,
          keep: saved.keep,
          entry: tip.saved && entryOf(number, tip.saved, saved, written),
          snapshot: () => seal(root.name, saved, options),
        }),
      );
      this.#tip = {
        ...tip,
        head,
        recent,
        usable: true,
        saved: options.serializer ? undefined : saved,
      };
      this.stored(unknownKeys);
      this.#step?.done();
      replica.keeper?.stored(step.times);
      this.#backlog.saved(recent);
      this.#announce();
    } catch (error) {
      if (!this.isClearing()) this.#step?.failed();
      throw error;
    } finally {
      this.#step = undefined;
    }
  }

  #prepare(): Step | undefined {
    const outgoing = this.replica.prepare();
    return outgoing && { ...outgoing, time: this.#backlog.nextTime(this.#tip.head?.savedAt) };
  }

  /** Tells whether a note now stands in for a save. */
  #note({ time, state, containers, receipts, done }: Step): boolean {
    const { outdated, stored } = this.replica;
    const after = this.#tip.head?.last ?? 0;
    const unsaved = { from: stored, to: state, containers, receipts, unbased: !this.#tip.usable };
    if (!this.#backlog.add({ time, after }, unsaved)) return false;
    done();
    this.replica.outdated = outdated;
    return true;
  }

  /**
   * Notes the writes that were made before the first load. An updater has only run on the defaults,
   * so its result must not replace saved data. If there is one, only added rows are noted.
   */
  #noteEarly(operations: readonly Operation[]): void {
    const { base: from, current: to, containers } = this.replica.cursor;
    const early = operations.every(({ write }) => CAUSES[write.cause].blind) ? 'all' : 'added rows';
    this.#backlog.addEarly({ from, to, containers, early }, this.#created());
  }

  #announce(): void {
    if (this.#channel) this.#channel.postMessage('');
    else broadcast(this.#journal.channelOf(this.slot.key), '');
  }

  *#erase(): Job {
    if (this.#erasure) yield this.#erasure();
    this.#erasure = undefined;
  }

  #erasing(time: number, key?: string, logout?: Partial<Logout>): () => Promise<void> {
    const sweep = logout && sweepOf(this.slot.app, logout);
    return () => this.#journal.erase(time, key, sweep);
  }

  /** A logout may still be looking for the journals, or its page may have closed. */
  #unfinishedSweep(): (() => Promise<void>) | undefined {
    const time = this.slot.app.get(ERASURES).timeOf(JOURNALS);
    return time ? this.#erasing(time, undefined, { remote: true }) : undefined;
  }
}
