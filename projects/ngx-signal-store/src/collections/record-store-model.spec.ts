import { RecordStore } from 'ngx-signal-store';
import { check, range, Verb } from '../../spec-support/collection-model';

describe('a plain model of a record agrees with', () => {
  it('RecordStore', async () => {
    type Model = Record<string, number>;
    const keys = ['a', 'b', '__proto__', 'constructor', '7', ''];
    const verbs: Verb<RecordStore<number>, Model>[] = [
      (a, b) => [(s) => s.setItem(keys[a], b), (m) => ({ ...m, [keys[a]]: b })],
      (a, b) => [(s) => s.setState({ [keys[a]]: b }), (m) => ({ ...m, [keys[a]]: b })],
      (a) => [
        (s) => s.removeItem(keys[a]),
        (m) => Object.fromEntries(Object.entries(m).filter(([key]) => key !== keys[a])),
      ],
      () => [(s) => s.clear(), () => ({})],
    ];
    const sorted = (entries: unknown[][]) => entries.map(String).sort();
    const reader =
      (store: RecordStore<number>, items = keys.map((key) => store.select(key))) =>
      () => [
        sorted(store.keys().map((key, at) => [key, store.values()[at]])),
        items.map((item) => item()),
      ];
    const expected = (m: Model) => [
      sorted(Object.entries(m)),
      keys.map((key) => (Object.hasOwn(m, key) ? m[key] : undefined)),
    ];
    const sample = (n: number) => Object.fromEntries(range(n).map((at) => [keys[at], at]));
    await expectAsync(
      check({}, sample, (initial) => new RecordStore<number>(initial), verbs, reader, expected),
    ).toBeResolved();
  });
});
