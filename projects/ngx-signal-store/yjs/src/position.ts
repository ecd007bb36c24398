/** Where a part stands among its siblings. Positions compare number by number, and a prefix comes first. */
export type Position = readonly number[];

/** Above this, adding 1 might change nothing. */
const MAX = 2 ** 50;

/** Whether a value from a document is a position. */
export function isPosition(value: unknown): value is Position {
  return (
    Array.isArray(value) &&
    value.length > 0 &&
    value.every((part) => typeof part === 'number' && Math.abs(part) < MAX)
  );
}

/** Negative if `a` comes first, positive if `b` does. */
export function comparePositions(a: Position, b: Position): number {
  for (let at = 0; at < a.length && at < b.length; at++) if (a[at] !== b[at]) return a[at] - b[at];
  return a.length - b.length;
}

/** A position after `low` and before `high`. It ends in the writer's id, so that no two writers pick the same. */
export function positionBetween(low: Position = [], high: Position = [], writer: number): Position {
  for (let at = 0; ; at++) {
    const [from, to] = [low.at(at), high.at(at)];
    const ending = (part: number): Position => [...low.slice(0, at), part, writer];
    if (from === undefined) return ending(to === undefined ? 0 : Math.ceil(to) - 1);
    const next = to === undefined ? Math.floor(from) + 1 : (from + to) / 2;
    if (from < next && next < (to ?? MAX)) return ending(next);
    // There is no room here. From the next number on, anything after `low` is before `high`.
    if (from !== to) high = [];
  }
}
