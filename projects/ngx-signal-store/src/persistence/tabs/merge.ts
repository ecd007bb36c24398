import { copyKeys, isRecord } from '../../utils/objects';
import { Clock, clockAt, Saved } from '../format/envelope';
import { CROSSING_MS, latest, stampedKeys, stampsOf, tick } from './clock';
import { changedPaths, containersAmong } from '../../diff/diff';
import { compareSaves, Log, missingFrom, Save, unpackLog } from './log';
import { containerPath, KeyPath, POSITION, startsWith } from '../../diff/parts';
import { take } from '../../diff/rebase';
import { Rules, usesCustomIds } from '../../diff/rules';
import { share } from '../../diff/share';

/** What is known of the saves that led to a state. */
export interface History {
  readonly clock: Clock;
  readonly log: Log;
}

/** A state with its history. */
export interface Version extends History {
  readonly state: unknown;
}

/** The history that knows of no save after `time`. */
export function historyAt(time: number): History {
  return { clock: clockAt(time), log: { since: time, saves: [] } };
}

/** Text without a log accounts for all saves until its own, and text without a clock until `now`. */
export function historyOf({ clock, log }: Saved, now: number): History {
  if (!clock) return historyAt(now);
  return { clock, log: unpackLog(log) ?? { since: clock.savedAt, saves: [] } };
}

/** The history after a save that changes the state. */
export function nextHistory(
  { state: previous, clock: last, log }: Version,
  state: unknown,
  writer: string,
  now: number,
  rules?: Rules,
  containers?: readonly KeyPath[],
  readAt?: number,
): History {
  const paths = changedPaths(previous, state, rules, containers).filter(
    (path) => !path.some((key) => typeof key === 'symbol'),
  );
  const clock = tick(last, stampedKeys(previous, state, paths), now, readAt);
  const save = { writer, time: clock.savedAt, paths, customIds: usesCustomIds(paths, rules) };
  return {
    clock,
    log: { since: log.since, saves: paths.length ? [...log.saves, save] : log.saves },
  };
}

/**
 * Merges two versions: the result is `theirs`, plus the changes of those saves in `ours` that it
 * lacks. `mixed` tells whether there were any, so that the result needs to be saved.
 * `touched` are the paths that the saves of `theirs` list. With a `depth`, changes are told apart only that many levels down.
 */
export function mergeVersions(
  ours: Version,
  theirs: Version,
  rules?: Rules,
  depth = Infinity,
): Version & { readonly mixed: boolean; readonly touched: KeyPath[] } {
  const incoming = share(ours.state, theirs.state, rules, true);
  const lacking = missingFrom(theirs.log, ours.log);
  // This tab cannot repeat a save whose paths it lacks or cannot follow. That is left to its
  // writer, so the merged log must not list it.
  const leftOut = new Set(
    lacking
      .filter(({ paths, customIds }) => !paths || usesCustomIds(paths, rules) !== !!customIds)
      .map(({ writer }) => writer),
  );
  const repeated = lacking.filter(({ writer }) => !leftOut.has(writer));
  const kept = {
    since: ours.log.since,
    saves: ours.log.saves.filter((save) => !leftOut.has(save.writer) || !lacking.includes(save)),
  };
  const received = missingFrom(kept, theirs.log);
  const pathsIn = (save: Save): KeyPath[] =>
    (save.paths ?? [[]]).map((path) => path.slice(0, depth));

  const winners = winningPaths(repeated, received, pathsIn);
  // Two tabs that repair the same crossing may order its rows differently. The later order counts.
  if (
    !lacking.length &&
    !received.length &&
    theirs.log.saves.length &&
    ours.clock.savedAt >= theirs.clock.savedAt
  ) {
    winners.push(
      ...changedPaths(incoming, ours.state, rules).filter((path) => path.at(-2) === POSITION),
    );
  }
  const touched = received.flatMap(pathsIn);
  // A container that they have retracted comes back for what we have put in it.
  const refilled = containersAmong(touched)
    .filter((path) => winners.some((inner) => startsWith(inner, path)))
    .map(containerPath);
  const state = isBehind(theirs, ours, received)
    ? withNewerKeys(take(ours.state, incoming, touched, rules), theirs, ours, touched)
    : withNewerKeys(
        take(incoming, ours.state, [...winners, ...refilled], rules),
        ours,
        theirs,
        touched,
      );

  // What a save without paths changed is somewhere among the differences.
  const changed = received.some(({ paths }) => !paths) && changedPaths(ours.state, state, rules);
  const unlisted = changed && { paths: changed, customIds: usesCustomIds(changed, rules) };
  return {
    state,
    clock: latest(ours.clock, theirs.clock),
    log: {
      since: Math.max(ours.log.since, theirs.log.since),
      saves: [
        ...kept.saves,
        ...received.map((save) => (save.paths ? save : { ...save, ...unlisted })),
      ],
    },
    touched: received.flatMap(({ paths = [] }) => paths),
    mixed: winners.length > 0 || !Object.is(state, incoming),
  };
}

/**
 * Whether a tab that had not read for long has saved `theirs`, as a frozen one does when it closes.
 * It may lack saves that we no longer list, so only what it says that it changed is taken from it.
 */
function isBehind(theirs: History, ours: History, received: readonly Save[]): boolean {
  const listed = received.every(({ paths }) => paths);
  return listed && theirs.clock.floor + CROSSING_MS < ours.log.since;
}

/** Our paths, except where a concurrent save replaced a branch above, or changed the same path later. */
function winningPaths(ours: Save[], theirs: Save[], pathsIn: (save: Save) => KeyPath[]): KeyPath[] {
  if (!ours.length) return [];
  const rivals = new Map<string, Save>();
  for (const save of [...theirs].sort(compareSaves)) {
    if (save.paths) for (const path of pathsIn(save)) rivals.set(JSON.stringify(path), save);
  }
  return ours.flatMap((save) =>
    pathsIn(save).filter((path) => {
      const rival = rivals.get(JSON.stringify(path));
      const replaced = path.some((_, length) => rivals.has(JSON.stringify(path.slice(0, length))));
      return !replaced && !(rival && compareSaves(save, rival) < 0);
    }),
  );
}

/**
 * Takes from `ours` each top-level key that has a later stamp than in `theirs`, unless a received save touches it.
 * This decides where no log reaches: for a tab of release 0.1.0, and for text from before a logout.
 */
function withNewerKeys(
  state: unknown,
  ours: Version,
  theirs: Version,
  touched: KeyPath[],
): unknown {
  const keysAt = (paths: KeyPath[]): string[] => stampedKeys(ours.state, state, paths);
  const [ourStamp, theirStamp] = [stampsOf(ours.clock), stampsOf(theirs.clock)];
  const contested = new Set(keysAt(touched));
  const keys = keysAt([[]]).filter((key) => ourStamp(key) > theirStamp(key) && !contested.has(key));
  if (!keys.length) return state;
  const keyed = isRecord(state) && isRecord(ours.state);
  return share(state, keyed ? copyKeys(state, ours.state, keys) : ours.state);
}
