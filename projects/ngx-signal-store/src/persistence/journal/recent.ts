import type { KeyPath } from '../../diff/parts';
import { getKey } from '../../utils/objects';

/** What the saves in a journal have done that the state does not show. It is the `log` of the saved data. */
export interface Recent {
  /** The containers that saves have created or retracted, each with the number of its last such save. */
  readonly containers: readonly (readonly [number, KeyPath])[];
  /** For the latest writers, the time of their last save or note that the state includes. */
  readonly writers: readonly (readonly [string, number])[];
}

const MAX_CONTAINERS = 200;
const MAX_WRITERS = 24;

/** Reads a `log`. That of another storage, or a damaged one, counts as empty. */
export function recentIn(log?: unknown): Recent {
  const listAt = (key: keyof Recent): [] => {
    const list = getKey(log, key);
    return Array.isArray(list) && list.every(Array.isArray) ? (list as []) : [];
  };
  return { containers: listAt('containers'), writers: listAt('writers') };
}

/** The log after save `number`, which includes the work of some writers. */
export function withSave(
  recent: Recent,
  number: number,
  containers: readonly KeyPath[],
  writers: ReadonlyMap<string, number>,
): Recent {
  const paths = new Map(containers.map((path) => [JSON.stringify(path), path]));
  const others = (): Recent['containers'] =>
    recent.containers.filter(([, path]) => !paths.has(JSON.stringify(path)));
  const added = [...paths.values()].map((path) => [number, path] as const);
  return {
    containers: paths.size ? [...others(), ...added].slice(-MAX_CONTAINERS) : recent.containers,
    writers: [...recent.writers.filter(([id]) => !writers.has(id)), ...writers].slice(-MAX_WRITERS),
  };
}

/** Whether the state includes what a writer saved or noted at a time. */
export function includes({ writers }: Recent, writer: string, time: number): boolean {
  return writers.some(([id, last]) => id === writer && last >= time);
}

/** Whether so many have saved since a time that the log may no longer list who had saved by then. */
export function mayHaveForgotten({ writers }: Recent, time: number): boolean {
  return writers.length >= MAX_WRITERS && writers[0][1] > time;
}

/** The containers of the saves after a number. */
export function containersSince({ containers }: Recent, number: number): KeyPath[] {
  return containers.flatMap(([at, path]) => (at > number ? [path] : []));
}
