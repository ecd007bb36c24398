import fc from 'fast-check';
import { holds } from '../../spec-support/list-pairs';
import { sorted } from './sorted';
import { spliced } from './splices';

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
