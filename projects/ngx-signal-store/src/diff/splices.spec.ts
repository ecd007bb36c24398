import fc from 'fast-check';
import { apply } from './apply';
import { changedPaths, diff, invert } from './diff';
import { Excerpts } from './excerpts';
import { take } from './rebase';
import { RowIndex } from './row-index';
import { sorted } from './sorted';
import { patch, spliced, splicesBetween } from './splices';

/** Rows that two lists can share by reference. Two of them have each id. */
const ROWS = Array.from({ length: 60 }, (_, at) => ({ id: at >> 1, v: at % 2 }));

/** A list, and the same after a few edits, adds, removes and moves. */
const PAIR = fc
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

function holds<T>(arbitrary: fc.Arbitrary<T>, predicate: (sample: T) => boolean) {
  const outcome = fc.check(fc.property(arbitrary, predicate), { seed: 14, numRuns: 5000 });
  expect(outcome.failed && fc.defaultReportMessage(outcome)).toBeFalse();
}

describe('splices', () => {
  it('turn any list into any other', () => {
    const list = fc.array(fc.constantFrom(1, 2, 3, 4, NaN, undefined), {
      maxLength: 60,
      size: 'max',
    });
    holds(fc.tuple(list, list), ([from, to]) => {
      const result = patch([...from], splicesBetween(from, to), (at) => to[at]);
      return fc.stringify(result) === fc.stringify(to);
    });
  });

  it('let a diff pass over shared rows, and it stays as short and as right', () =>
    holds(PAIR, ([from, to]) => {
      const edits = diff(from, to);
      return (
        edits.length ===
          diff(
            from,
            to.map((row) => ({ ...row })),
          ).length &&
        JSON.stringify([apply(from, edits), apply(to, invert(edits))]) ===
          JSON.stringify([to, from])
      );
    }));
});

describe('excerpts', () => {
  const idOf = (row: unknown) => (row as { id: number }).id;
  const rules = { idOf, rows: new Excerpts(new RowIndex<unknown, unknown>(idOf), idOf) };
  const same = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

  it('give what applying a diff to the whole of any list gives', () =>
    holds(fc.tuple(PAIR, PAIR), ([[from, to], [, other]]) =>
      [diff(from, to), invert(diff(from, to))].every((edits) =>
        same(apply(other, edits, rules), apply(other, edits)),
      ),
    ));

  it('give what taking paths from one whole list into another gives', () =>
    holds(fc.tuple(PAIR, PAIR), ([[from, to], [, other]]) => {
      const paths = changedPaths(from, to);
      return same(take(other, to, paths, rules), take(other, to, paths));
    }));
});

describe('sorting after a write', () => {
  const compare = (a: { v: number }, b: { v: number }) => a.v - b.v;
  const cut = fc.tuple(fc.nat(1), fc.array(fc.nat(5), { maxLength: 2 }));

  it('gives what a stable sort gives', () =>
    holds(fc.array(fc.tuple(fc.nat(5), fc.option(cut, { freq: 2 }))), (items) => {
      const from = sorted(
        items.map(([v]) => ({ v })),
        compare,
      );
      const to = spliced(
        from,
        items.flatMap(([, cut], at) =>
          cut ? [{ at, removed: cut[0], items: cut[1].map((v) => ({ v })) }] : [],
        ),
      );
      const [actual, expected] = [sorted(to, compare, from), [...to].sort(compare)];
      return actual.length === to.length && actual.every((row, at) => row === expected[at]);
    }));
});
