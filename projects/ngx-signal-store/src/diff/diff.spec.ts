import fc from 'fast-check';
import { apply } from './apply';
import { diff, invert } from './diff';
import { mergeVersions, nextVersion, Version, versionAt } from './merge';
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

/** A text in which the order of lists, Maps and Sets counts, and that of an object's keys does not. */
function text(data: unknown): string {
  if (data instanceof Map || data instanceof Set) return data.constructor.name + text([...data]);
  if (Array.isArray(data)) return `[${data.map(text)}]`;
  if (typeof data !== 'object' || !data || data instanceof Date) return fc.stringify(data);
  return `{${Object.entries(data)
    .map(([name, part]) => `${name}:${text(part)}`)
    .sort()}}`;
}

function holds<T>(arbitrary: fc.Arbitrary<T>, predicate: (sample: T) => boolean) {
  const outcome = fc.check(fc.property(arbitrary, predicate), { seed: 12, numRuns: 3000 });
  expect(outcome.failed && fc.defaultReportMessage(outcome)).toBeFalse();
}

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

describe('merging', () => {
  interface Row {
    id: number;
    x?: number;
    y?: number;
  }
  const start = versionAt({ rows: [0, 1, 2, 3].map((id) => ({ id })) }, 0);
  const rowsOf = ({ state }: Version) => (state as { rows: Row[] }).rows;
  const data = (version: Version) => text([...rowsOf(version)].sort((a, b) => a.id - b.id));
  const merge = (ours: Version, theirs: Version): Version =>
    mergeVersions(ours, structuredClone(theirs));

  const kind = fc.constantFrom('x', 'y', 'add', 'remove', 'move', 'hear');
  const actions = fc.array(fc.tuple(fc.nat(3), kind, fc.nat(7), fc.nat(7)), {
    maxLength: 16,
    size: 'max',
  });

  /** The versions of four tabs that edit, and now and then hear of each other. */
  function play(steps: [number, string, number, number][]) {
    const tabs = [start, start, start, start];
    for (const [now, [tab, what, a, b]] of steps.entries()) {
      const rows = [...rowsOf(tabs[tab])];
      const at = a % rows.length;
      if (what === 'hear') tabs[tab] = merge(tabs[tab], tabs[b % 4]);
      else {
        if (what === 'add') rows.splice(a, 0, { id: 10 + now });
        else if (!rows.length) continue;
        else if (what === 'remove') rows.splice(at, 1);
        else if (what === 'move') rows.splice(b, 0, ...rows.splice(at, 1));
        else rows[at] = { ...rows[at], [what]: now };
        tabs[tab] = nextVersion(tabs[tab], { rows }, `tab${tab}`, now + 1);
      }
    }
    return tabs;
  }

  it('changes nothing the second time', () =>
    holds(actions, (steps) => {
      const [ours, theirs] = play(steps);
      const once = merge(ours, theirs);
      return (
        [merge(once, once), merge(theirs, once)].every(
          ({ state }) => text(state) === text(once.state),
        ) && data(merge(once, theirs)) === data(once)
      );
    }));

  it('gives the same rows and fields in any order of delivery', () =>
    holds(
      fc.tuple(actions, fc.shuffledSubarray([0, 0, 1, 1, 2, 3], { minLength: 6 })),
      ([steps, order]) => {
        const tabs = play(steps);
        return data(order.map((tab) => tabs[tab]).reduce(merge)) === data(tabs.reduce(merge));
      },
    ));

  it('gives every tab the order of the version that includes all saves', () =>
    holds(actions, (steps) => {
      const tabs = play(steps);
      const last = tabs.reduce(merge);
      return tabs.every((tab) => text(merge(tab, last).state) === text(last.state));
    }));
});
