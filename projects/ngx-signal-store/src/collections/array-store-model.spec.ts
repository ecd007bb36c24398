import { ArrayStore } from 'ngx-signal-store';
import { check, range, Verb } from '../../spec-support/collection-model';

describe('a plain model of an array agrees with', () => {
  it('ArrayStore', async () => {
    const verbs: Verb<ArrayStore<number>, number[]>[] = [
      (a) => [(s) => s.push(a), (m) => [...m, a]],
      (a, b) => [(s) => s.pushAll([a, b]), (m) => [...m, a, b]],
      (a) => [(s) => s.unshift(a), (m) => [a, ...m]],
      () => [(s) => s.pop(), (m) => m.slice(0, -1)],
      () => [(s) => s.shift(), (m) => m.slice(1)],
      (a, b) => [(s) => s.insertAt(a, b), (m) => [...m.slice(0, a), b, ...m.slice(a)]],
      (a, b) => [
        (s) => s.updateAt(a - 1, (n) => n + b),
        (m) => m.map((n, at) => (at === a - 1 ? n + b : n)),
      ],
      (a, b) => [(s) => s.item(a).set(b), (m) => m.map((n, at) => (at === a ? b : n))],
      (a) => [(s) => s.removeAt(a - 1), (m) => m.filter((_, at) => at !== a - 1)],
      (a) => [(s) => s.removeWhere((n) => n === a), (m) => m.filter((n) => n !== a)],
      () => [(s) => s.clear(), () => []],
    ];
    const reader =
      (store: ArrayStore<number>, items = range(6).map((at) => store.item(at))) =>
      () => [store.state(), store.length(), items.map((item) => item())];
    await expectAsync(
      check(
        [],
        range,
        (initial) => new ArrayStore<number>(initial),
        verbs,
        reader,
        (m) => [m, m.length, range(6).map((at) => m[at])],
      ),
    ).toBeResolved();
  });
});
