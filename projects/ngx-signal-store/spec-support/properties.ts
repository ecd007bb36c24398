import fc from 'fast-check';

/** A text in which the order of lists, Maps and Sets counts, and that of an object's keys does not. */
export function text(data: unknown): string {
  if (data instanceof Map || data instanceof Set) return data.constructor.name + text([...data]);
  if (Array.isArray(data)) return `[${data.map(text)}]`;
  if (typeof data !== 'object' || !data || data instanceof Date) return fc.stringify(data);
  return `{${Object.entries(data)
    .map(([name, part]) => `${name}:${text(part)}`)
    .sort()}}`;
}

/** Checks a property on the same 3,000 samples each time. */
export function holds<T>(arbitrary: fc.Arbitrary<T>, predicate: (sample: T) => boolean) {
  const outcome = fc.check(fc.property(arbitrary, predicate), { seed: 12, numRuns: 3000 });
  expect(outcome.failed && fc.defaultReportMessage(outcome)).toBeFalse();
}
