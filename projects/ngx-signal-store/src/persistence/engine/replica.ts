import type { Subscription } from 'rxjs';
import { context } from '../../core/context';
import { deliverAfter } from '../../core/delivery';
import { Commit, normalize, Root } from '../../core/root';
import type { Operation, Updater } from '../../core/write';
import { changedPaths, containersAmong, diff, pathsOf } from '../../diff/diff';
import { KeyPath, POSITION } from '../../diff/parts';
import { rebase, take } from '../../diff/rebase';
import { differIn } from '../../diff/selection';
import { share } from '../../diff/share';
import { Cursor } from '../../pending/cursor';
import { PendingWrites } from '../../pending/pending-writes';
import { replayAll } from '../../pending/replay';
import { originOf } from '../../places/change';
import type { Scope } from '../../places/scope';
import { sameItems } from '../../utils/arrays';
import type { Job } from '../../utils/job';
import type { Saved } from '../format/envelope';
import { savedScopes } from '../persistence-of';
import { validate } from '../format/schema';
import type { Layout } from '../format/upgrade';
import { latest } from '../tabs/clock';
import { Log, LogLimits, missingFrom, trim } from '../tabs/log';
import { mergeVersions, nextVersion, Version, versionAt } from '../tabs/merge';

/** What a tab remembers of recent saves, so that it can repeat one that another tab overwrote. */
const REMEMBERED: LogLimits = { saves: 500, paths: 1_000_000, milliseconds: Infinity };

/** How finely a merge tells changes apart: fully, else by top-level key, else not at all. */
const DEPTHS = [Infinity, 1, 0];

/** A store's side of its saved data: what is still to be saved, and how what arrives is merged. */
export class Replica {
  readonly #root: Root;
  readonly #layout: Layout;
  readonly #writer = Math.random().toString(36).slice(2, 8);
  /** The saved parts as storage should hold them, before the unsaved writes. */
  #stored: Version;
  readonly #scope: Scope;
  /** Its `base` differs from `#stored` only if a plugin has refused or amended saved data. */
  readonly #cursor: Cursor;
  /** When this tab last saved. */
  #lastSave = 0;
  /** Whether a write has changed a saved part since the last save. */
  #written = false;
  /** Whether storage needs a save even without a write: it lacks a change, or has an old version. */
  outdated = false;
  /** The writes made before the first load. Undefined after it. */
  #early?: PendingWrites;
  /** Those writes, if the store has moved on to another key before the first load. */
  #earlyAtDetach?: { base: unknown; operations: readonly Operation[] };

  /** All that was saved up to `time` counts as void. */
  constructor(root: Root, layout: Layout, time: number, attached: Subscription) {
    this.#root = root;
    this.#layout = layout;
    this.#scope = savedScopes.get(root) as Scope;
    this.#cursor = new Cursor(this.#scope, layout.options.optimistic === false, attached);
    this.#stored = versionAt(this.#cursor.base, time);
    this.#early = PendingWrites.of(root);
    this.#early.loading = true;
  }

  /** The state that the first load starts from, if that load is still to come. */
  get beforeLoad(): { base: unknown } | undefined {
    return this.#early ?? this.#earlyAtDetach;
  }

  /** Whether a write is waiting to be saved. */
  get written(): boolean {
    return this.#written;
  }

  /** Whether a log lists a save that this tab's state does not include. */
  lacks(log: Log | undefined): boolean {
    return !!log && missingFrom(this.#stored.log, log).length > 0;
  }

  /** Lets go of the store. What it has written is still saved, but nothing reaches it any more. */
  detach(): void {
    const cursor = this.#cursor;
    const hidden = this.#layout.options.optimistic === false ? cursor.layers?.open : undefined;
    const early = this.#early && {
      base: this.#early.base,
      operations: this.#early.operations.filter(({ write }) => !hidden?.has(write)),
    };
    cursor.detached = { present: cursor.outgoing };
    this.#endLoading();
    this.#earlyAtDetach = early;
  }

  /** Takes note of a change to the store. Returns whether it is to be saved. */
  record(commit: Commit): boolean {
    const { previous, state } = commit;
    const saves =
      originOf(commit) !== 'storage' && differIn(previous, state, this.#layout.selection);
    this.#written ||= saves;
    return saves;
  }

  /** Drops the unsaved writes. Gives the saved parts that later ones count from. */
  discard(toDefaults?: boolean): unknown {
    const { initial, lifetime } = this.#root;
    // A logout does not restart a store that is destroyed.
    if (toDefaults && (this.#cursor.detached || lifetime.closed)) {
      this.#cursor.detached = { present: initial };
    }
    this.#written = false;
    this.#endLoading();
    return toDefaults ? this.#scope.pick(initial) : this.#cursor.current;
  }

  /** Starts over on some saved parts. All that was saved until `time`, or by this tab, is void. */
  reset(parts: unknown, time = Math.max(Date.now(), this.#stored.clock.savedAt + 1)): void {
    this.#cursor.base = parts;
    this.#stored = versionAt(parts, Math.max(time, this.#lastSave + 1));
    this.outdated = false;
  }

  /** The version to save, if there is anything to save, and what to call once it is stored. */
  prepare(): { version: Version; done(): void; failed(): void } | undefined {
    const { rules } = this.#root;
    const written = this.#written;
    const savesLayers = this.#layout.options.optimistic !== false;
    // A layer that covers another tab's value must not save itself again, or two tabs would never stop.
    if (!written && !this.outdated && savesLayers && this.#cursor.layers) return undefined;
    const current = this.#cursor.current;
    // Equal data is saved too, because the write may have changed a Map or a Date in place.
    const due =
      this.outdated || (written && savesLayers) || diff(this.#cursor.base, current, rules).length;
    if (!due) return undefined;
    const sent = this.#cursor.sending(current);
    const state = rebase(this.#stored.state, this.#cursor.base, current, rules);
    const version = nextVersion(
      this.#stored,
      state,
      this.#writer,
      Date.now(),
      rules,
      this.#cursor.containers,
    );
    this.#written = false;
    return {
      version,
      done: () => {
        sent();
        this.#lastSave = version.clock.savedAt;
        this.#remember(version);
        this.outdated = false;
      },
      failed: () => void (this.#written ||= written),
    };
  }

  /** Takes the first data, if there is any, with the writes made meanwhile run again on top. */
  load(saved: Saved | undefined): void {
    const root = this.#root;
    const early = this.#early;
    if (!saved) return this.#endLoading();
    const loaded = normalize(root, share(this.beforeLoad?.base, saved.state, root.rules, true));
    const { clock, log } = toVersion(saved, this.#stored.clock.savedAt);
    const known = this.#stored;
    this.#remember({
      state: this.#scope.pick(loaded),
      clock: latest(known.clock, clock),
      log: { ...log, since: Math.max(log.since, known.log.since) },
    });
    if (early) root.first = loaded;
    const from = this.#cursor.present;
    const to = early
      ? early.load(loaded)
      : replayAll(root, loaded, this.#earlyAtDetach?.operations ?? []);
    this.#written = differIn(loaded, to, this.#layout.selection);
    deliverAfter(() => {
      const update = (state: unknown): unknown => rebase(state, from, to, root.rules);
      this.#cursor.receive(update, 'load', 'restore', this.#stored.state);
      this.#endLoading();
    });
  }

  /** The finest way to merge some data whose result passes the schema. */
  *depthFor(saved: Saved): Job<number> {
    const { schema } = this.#layout.options;
    for (const depth of schema ? DEPTHS : []) {
      const { merged, unsaved, update } = this.#plan(saved, depth);
      const mixed = merged.hasLocalChanges || unsaved.length;
      if (!mixed || !(yield* validate(update(this.#cursor.present), this.#layout)).issues) {
        return depth;
      }
    }
    return Infinity;
  }

  /** Merges what another tab has saved. Unsaved writes stay on top, since they are saved later. */
  merge(saved: Saved, depth?: number): void {
    const { merged, state, update } = this.#plan(saved, depth);
    const base = rebase(this.#cursor.base, this.#stored.state, state, this.#root.rules);
    this.outdated ||= merged.hasLocalChanges;
    this.#remember({ ...merged, state });
    this.#cursor.receive(update, 'merge', 'restore', base);
  }

  /** Makes the next merge take storage's word for everything but the unsaved writes. */
  forgetSaves(): void {
    this.#stored = versionAt(this.#stored.state, 0);
  }

  /** Takes the defaults for the saved parts, since the data was removed. Unsaved writes go too. */
  empty(): void {
    this.reset(this.discard(), this.#stored.clock.savedAt + 1);
    this.merge({ state: this.#root.initial, version: 0 });
  }

  /** Sorts what was restored before a sorted store was mounted on it. That is no change to save. */
  renormalize(): void {
    const root = this.#root;
    const { state, clock } = this.#stored;
    const restored = clock.savedAt || root.first !== root.initial;
    if (!restored || context.batch || normalize(root, state) === state) return;
    root.first = normalize(root, root.first);
    this.merge({ ...this.#stored, version: 0 });
  }

  /** Works out a merge: the new stored state, and the updater that brings it into the store. */
  #plan(saved: Saved, depth = Infinity): Plan {
    const root = this.#root;
    const { rules } = root;
    const ours = this.#stored;
    const theirs = toVersion(
      { ...saved, state: this.#scope.pick(saved.state) },
      ours.clock.savedAt,
    );
    const merged = mergeVersions(ours, theirs, rules, depth);
    const state = normalize(root, merged.state);
    const received = changedPaths(ours.state, state, rules, containersAmong(merged.touched));

    // What optimistic writes show is left to their layers, so that a rollback reveals the new data.
    const shown = pathsOf(this.#cursor.layers?.edits() ?? []);
    const direct =
      this.#layout.options.optimistic === false
        ? this.#cursor.current
        : take(this.#cursor.current, this.#cursor.base, shown, rules);
    // An object that they have written whole is not blended with the one that this tab is filling.
    const containers = this.#cursor.containers.filter(
      (path) => !merged.touched.some((other) => sameItems(path, other)),
    );
    const unsaved = changedPaths(this.#cursor.base, direct, rules, containers).map((path) =>
      path.slice(0, depth),
    );
    // A container that this tab has retracted, or whose creation is rolled back, still takes what arrives.
    const own = [...shown, ...unsaved].filter((path) => path.at(-1) === POSITION);
    const lifted = this.#scope.lift((parts) =>
      take(take(parts, state, [...received, ...own], rules), parts, unsaved, rules),
    );
    const update = (current: unknown): unknown =>
      unsaved.length ? normalize(root, lifted(current, {})) : lifted(current, {});
    return { merged, state, unsaved, update };
  }

  #endLoading(): void {
    if (this.#early) this.#early.loading = false;
    this.#early?.release();
    this.#early = this.#earlyAtDetach = undefined;
  }

  #remember({ state, clock, log }: Version): void {
    this.#stored = { state, clock, log: trim(log, clock, REMEMBERED) };
  }
}

interface Plan {
  readonly merged: ReturnType<typeof mergeVersions>;
  /** The merged state, with its sorted lists sorted. */
  readonly state: unknown;
  readonly unsaved: readonly KeyPath[];
  readonly update: Updater<unknown>;
}

/** Text without a log accounts for all saves until its own, and text without a clock until `now`. */
function toVersion({ state, clock, log }: Saved, now: number): Version {
  if (!clock) return versionAt(state, now);
  return { state, clock, log: log ?? { since: clock.savedAt, saves: [] } };
}
