import fc from 'fast-check';

/** Rows that two lists can share by reference. Two of them have each id. */
export const ROWS = Array.from({ length: 60 }, (_, at) => ({ id: at >> 1, v: at % 2 }));

/** A list, and the same after a few edits, adds, removes and moves. */
export const PAIR = fc
  .tuple(fc.nat(30), fc.array(fc.tuple(fc.nat(3), fc.nat(29), fc.nat(59)), { maxLength: 12 }))
  .map(([length, steps]) => {
    const from = ROWS.filter(({ v }) => !v).slice(0, length);
    const to = [...from];
    for (const [kind, at, other] of steps) {
      if (kind === 0 && to[at]) to[at] = ROWS[to[at].id * 2 + 1];
      if (kind === 1) to.splice(at, 0, ROWS[other]);
      if (kind === 2) to.splice(at, 1);
      if (kind === 3) to.splice(other >> 1, 0, ...to.splice(at, 1));
    }
    return [from, to];
  });

/** Expects a predicate to hold for 5,000 seeded samples. */
export function holds<T>(arbitrary: fc.Arbitrary<T>, predicate: (sample: T) => boolean) {
  const outcome = fc.check(fc.property(arbitrary, predicate), { seed: 14, numRuns: 5000 });
  expect(outcome.failed && fc.defaultReportMessage(outcome)).toBeFalse();
}
