import fc from 'fast-check';
import { holds, PAIR } from '../../spec-support/list-pairs';
import { apply } from './apply';
import { changedPaths, diff, invert } from './diff';
import { Excerpts } from './excerpts';
import { take } from './rebase';
import { RowIndex } from './row-index';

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
