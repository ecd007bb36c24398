import fc from 'fast-check';
import { holds, PAIR } from '../../spec-support/list-pairs';
import { apply } from './apply';
import { diff, invert } from './diff';
import { patch, splicesBetween } from './splices';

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
