import fc from 'fast-check';
import { patch, splicesBetween } from '../../diff/splices';
import { sameItems } from '../../utils/arrays';
import { patchBetween, patched } from './patch';

const key = fc.constantFrom('a', 'b', 'id', '$', '__proto__', 'constructor');
const leaf = fc.constantFrom<unknown>(0, 1, 'a', null, undefined, NaN, new Date(0), { id: 1 }, [1]);
const { value } = fc.letrec<{ value: unknown }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    leaf,
    fc.array(tie('value'), { maxLength: 5 }),
    fc.array(fc.tuple(key, tie('value')), { maxLength: 4 }).map(Object.fromEntries),
    fc.array(fc.tuple(key, tie('value')), { maxLength: 4 }).map((entries) => new Map(entries)),
    fc.array(fc.oneof(key, leaf), { maxLength: 4 }).map((members) => new Set(members)),
  ),
}));

/** A text in which the order of Maps and Sets counts, and that of objects' keys does not. */
const show = (part: unknown): string => {
  if (part instanceof Map || part instanceof Set || Array.isArray(part)) {
    return `${part.constructor.name}(${[...part].map(show)})`;
  }
  const isObject = part && typeof part === 'object' && !(part instanceof Date);
  return isObject ? `{${Object.entries(part).map(show).sort()}}` : `${typeof part} ${part}`;
};

describe('patches', () => {
  it('lead through any series of values, and change none of them', () => {
    const outcome = fc.check(
      fc.property(fc.array(value, { minLength: 2, maxLength: 5 }), (states) => {
        const before = states.map(show);
        const changes = states
          .slice(1)
          .flatMap((state, at) => patchBetween(states[at], state, ['state']).changes);
        const { state } = patched({ state: states[0] }, changes);
        return show(state) === before.at(-1) && `${states.map(show)}` === `${before}`;
      }),
      { seed: 1, numRuns: 5000 },
    );
    expect(outcome.failed && fc.defaultReportMessage(outcome)).toBeFalse();
  });

  it('say truly where they have changed a list', () => {
    const list = fc.array(fc.constantFrom<unknown>(0, 1, { a: 0 }, { a: 1 }, [0], [1]), {
      maxLength: 4,
    });
    const outcome = fc.check(
      fc.property(fc.array(list, { minLength: 2, maxLength: 4 }), ([first, ...rest]) => {
        const changes = rest.flatMap(
          (next, at) => patchBetween(rest[at - 1] ?? first, next, ['state']).changes,
        );
        const { state } = patched({ state: first }, changes);
        const rebuilt = patch([...first], splicesBetween(first, state), (at) => state[at]);
        return sameItems(rebuilt, state);
      }),
      { seed: 1, numRuns: 5000 },
    );
    expect(outcome.failed && fc.defaultReportMessage(outcome)).toBeFalse();
  });

  it('splice in more rows than a call takes arguments', () => {
    const state = Array.from({ length: 200_000 }, (_, at) => at);
    const { changes } = patchBetween([0, 199_999], state, ['state']);
    expect(`${patched({ state: [0, 199_999] }, changes).state}` === `${state}`).toBeTrue();
  });
});
