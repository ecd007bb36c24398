import type { Clock } from './clock';
import type { KeyPath } from '../../diff/parts';
import { Rules, rulesOf } from '../../diff/rules';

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

/** Whether any of the paths leads into a list with custom ids. */
export function usesCustomIds(paths: readonly KeyPath[], rules: Rules | undefined): boolean {
  return paths.some((path) => {
    let inner = rules;
    for (const key of path) {
      if (inner?.customIds) return true;
      inner = rulesOf(inner, key);
    }
    return false;
  });
}
