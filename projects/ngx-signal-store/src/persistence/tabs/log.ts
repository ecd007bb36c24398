import type { KeyPath } from '../../diff/parts';
import { attempt } from '../../utils/attempt';
import type { Clock } from '../format/envelope';

/** One save by one tab. It holds no values, because the state that it travels with has them. */
export interface Save {
  /** Identifies the store instance that saved. */
  readonly writer: string;
  readonly time: number;
  /** What it changed. Without them, the entry stands for all of the writer's saves up to `time`. */
  readonly paths?: readonly KeyPath[];
  /** Whether some of the paths name rows by an `EntityStore`'s own `id` option. */
  readonly customIds?: boolean;
}

/** The recent saves that a state includes. */
export interface Log {
  /** Saves up to this time are not listed, and count as included. */
  readonly since: number;
  readonly saves: readonly Save[];
}

/** How much of a log is kept in detail. */
export interface LogLimits {
  readonly saves: number;
  readonly paths: number;
  readonly milliseconds: number;
}

/** Bounds a log even if stores are created all the time. */
const MAX_WRITERS = 32;

/** The saves of `log` that `other` does not include. */
export function missingFrom(other: Log, log: Log): Save[] {
  const newest = new Map<string, number>();
  for (const { writer, time } of other.saves) {
    newest.set(writer, Math.max(time, newest.get(writer) ?? 0));
  }
  return log.saves.filter(
    ({ writer, time }) => time > other.since && time > (newest.get(writer) ?? 0),
  );
}

/** Negative if `a` was saved before `b`. Every tab breaks a tie in the same way. */
export function compareSaves(a: Save, b: Save): number {
  return a.time - b.time || (a.writer < b.writer ? -1 : 1);
}

/** Keeps the paths of the newest saves. Each writer's older saves become one entry without paths. */
export function trim(log: Log, { savedAt, floor }: Clock, limits: LogLimits): Log {
  let since = Math.max(log.since, floor);
  let room = limits.paths;
  const summarized = new Set<string>();
  const saves: Save[] = [];
  for (const save of [...log.saves].sort(compareSaves).reverse()) {
    const { writer, time, paths } = save;
    if (time <= since || summarized.has(writer)) continue;
    const recent = saves.length < limits.saves && savedAt - time < limits.milliseconds;
    if (paths && recent && paths.length <= room) {
      room -= paths.length;
      saves.push(save);
    } else if (summarized.add(writer).size > MAX_WRITERS) since = time;
    else saves.push({ writer, time });
  }
  return { since, saves: saves.reverse() };
}

/** A `Log`, made compact: each save is `[writer, time, paths?, customIds?]`. */
interface StoredLog {
  readonly since: number;
  readonly saves: readonly (readonly [string, number, (readonly KeyPath[])?, 1?])[];
}

/** A log as it is stored. */
export function packLog({ since, saves }: Log): StoredLog {
  return {
    since,
    saves: saves.map(({ writer, time, paths, customIds }) => {
      if (!paths) return [writer, time];
      return customIds ? [writer, time, paths, 1] : [writer, time, paths];
    }),
  };
}

/** Reads a stored log. A damaged one counts as none, since the state is whole without it. */
export function unpackLog(log: unknown): Log | undefined {
  return attempt(() => {
    const { since, saves } = log as StoredLog;
    const sound = saves.every(
      ([, time, paths = []]) => Number.isInteger(time) && paths.every(Array.isArray),
    );
    if (!sound || !Number.isInteger(since)) return undefined;
    return {
      since,
      saves: saves.map(([writer, time, paths, custom]) => ({
        writer,
        time,
        paths,
        customIds: !!custom,
      })),
    };
  });
}
