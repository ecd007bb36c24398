import fc from 'fast-check';
import { holds, text } from '../../spec-support/properties';
import { apply } from './apply';
import { diff, invert } from './diff';
import { rebase } from './rebase';
import { share } from './share';

const key = fc.constantFrom('a', 'b', 'c', '__proto__', 'id');
const id = fc.constantFrom<string | number>(1, 2, 3, 4, 5, '1');
/** Values from few keys and ids, so that two of them have much in common. */
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1, NaN, 'x', null, undefined, new Date(1), new Date(2)),
    fc.array(fc.tuple(key, tie('value')), { maxLength: 3 }).map(Object.fromEntries),
    fc.uniqueArray(fc.record({ id, v: tie('value') }, { noNullPrototype: true }), {
      selector: (row) => row.id,
    }),
    fc.array(fc.record({ id, v: fc.nat(1) }, { noNullPrototype: true }), { maxLength: 4 }),
    fc.array(fc.nat(2), { maxLength: 3 }),
    fc.array(fc.tuple(id, tie('value')), { maxLength: 4 }).map((entries) => new Map(entries)),
    fc.array(fc.oneof(id, fc.constant(null)), { maxLength: 4 }).map((items) => new Set(items)),
  ),
}));
const list = fc.uniqueArray(
  fc.record({ id: fc.nat(12), v: fc.nat(1) }, { noNullPrototype: true }),
  {
    selector: (row) => row.id,
    maxLength: 12,
    size: 'max',
  },
);
const triple = fc.oneof(fc.tuple(value, value, value), fc.tuple(list, list, list));

describe('a diff', () => {
  it('gives the target when applied', () =>
    holds(triple, ([a, b]) => text(apply(a, diff(a, b))) === text(b)));

  it('gives the source when inverted', () =>
    holds(triple, ([a, b]) => text(apply(b, invert(diff(a, b)))) === text(a)));

  it('can be joined to the next', () =>
    holds(triple, ([a, b, c]) => {
      const both = [...diff(a, b), ...diff(b, c)];
      return text(apply(a, both)) === text(c) && text(apply(c, invert(both))) === text(a);
    }));

  it('changes nothing the second time', () =>
    holds(triple, ([a, b]) => text(apply(b, diff(a, b))) === text(b)));

  it('is empty exactly for equal data, of which share keeps the first', () =>
    holds(triple, ([a, b]) => {
      const equal = text(a) === text(b);
      const shared = share(a, b);
      return (
        !diff(a, b).length === equal &&
        !diff(a, structuredClone(a)).length &&
        Object.is(shared, a) === equal &&
        text(shared) === text(b)
      );
    }));

  it('can be made again on a copy of its source', () =>
    holds(triple, ([a, b]) => text(rebase(structuredClone(a), a, b)) === text(b)));

  it('merges what two sides put into one missing list, and takes back only its own rows', () => {
    for (const start of [{}, { rows: null }, { rows: undefined }]) {
      const ours = diff(start, { rows: [{ id: 1 }] });
      const both = apply({ rows: [{ id: 2 }] }, ours);
      expect(both).toEqual({ rows: [{ id: 1 }, { id: 2 }] });
      expect(rebase({ rows: [{ id: 2 }] }, start, { rows: [{ id: 1 }] })).toEqual(both);
      expect(apply(both, invert(ours))).toEqual({ rows: [{ id: 2 }] });
      expect(apply({ rows: [{ id: 1 }] }, invert(ours))).toEqual(start);
    }
  });

  it('has one move for one moved row', () => {
    const rows = Array.from({ length: 100 }, (_, id) => ({ id }));
    expect(diff(rows, [...rows.slice(1), rows[0]]).map(({ path }) => path.at(-1))).toEqual([0, 0]);
  });

  it('restores the order of keys', () => {
    const record = { a: 1, b: 2, c: 3 };
    expect(
      Object.keys(apply({ a: 1, c: 3 }, invert(diff(record, { a: 1, c: 3 }))) as object),
    ).toEqual(['a', 'b', 'c']);
  });
});
