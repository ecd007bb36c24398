import fc from 'fast-check';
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

  it('splice in more rows than a call takes arguments', () => {
    const state = Array.from({ length: 200_000 }, (_, at) => at);
    const { changes } = patchBetween([0, 199_999], state, ['state']);
    expect(`${patched({ state: [0, 199_999] }, changes).state}` === `${state}`).toBeTrue();
  });
});
