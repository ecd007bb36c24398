import * as devalue from 'devalue';
import fc from 'fast-check';
import { memoryStorage, persistenceOf, withTabSync } from 'ngx-signal-store';
import { codes, describeUnderBothProviders, sleep, startApp } from '../../spec-support/app';
import { KEY, open } from '../../spec-support/persisted';
import { savedState, useEmptyStorage } from '../../spec-support/storage';
import serialized from './fixtures/format-1-serializer.json';
import logged from './fixtures/format-1-log.json';
import format1 from './fixtures/format-1.json';

describeUnderBothProviders('the stored format', [withTabSync()], () => {
  let errors: ReturnType<typeof startApp>;
  useEmptyStorage();
  beforeEach(() => (errors = startApp()));

  const defaults = { view: { zoom: 1, grid: true }, gone: 1 };
  const everything = {
    view: { zoom: 2 },
    when: new Date('2026-01-02T03:04:05Z'),
    byId: new Map([[1, new Set(['a'])]]),
    big: 12345678901234567890n,
    odd: [undefined, NaN, -Infinity, -0],
    lookalike: { $: 'Date', v: '2026-01-02' },
  };

  it('opens the fixtures of format 1', () => {
    localStorage.setItem(KEY, JSON.stringify(format1));
    const { never, ...state } = open<Record<string, unknown>>(defaults, { version: 2 }).snapshot();
    expect([state, (never as Date).getTime()]).toEqual([everything, NaN]);
    const storage = memoryStorage();
    storage.setItem('other', JSON.stringify(serialized));
    expect(open({}, { storage, key: 'other', serializer: devalue }).snapshot()).toEqual({
      pattern: /a+/g,
    });
  });

  it('is what the fixture shows', async () => {
    open<object>(defaults, { version: 2 }).replaceState({ ...everything, never: new Date(NaN) });
    await sleep();
    const stored = JSON.parse(localStorage.getItem(KEY)!);
    expect({ ...stored, clock: Object.keys(stored.clock), log: Object.keys(stored.log) }).toEqual({
      ...format1,
      clock: Object.keys(format1.clock),
      log: Object.keys(logged.log),
    });
  });

  it('opens the fixture with a log, and carries the log on', async () => {
    spyOn(Date, 'now').and.returnValue(logged.clock.savedAt + 1);
    localStorage.setItem(KEY, JSON.stringify(logged));
    const store = open({ n: 0 });
    expect<object>(store.snapshot()).toEqual({ ...logged.state, n: 0 });
    store.set('n', 1);
    await sleep();
    expect(JSON.parse(localStorage.getItem(KEY)!).log.saves).toEqual([
      ...logged.log.saves,
      [jasmine.any(String), logged.clock.savedAt + 1, [['n']]],
    ]);
  });

  for (const log of [null, 7, {}, { since: 1, saves: [7] }, { since: 1, saves: [['a', 2, [3]]] }]) {
    it(`opens the state beside the damaged log ${JSON.stringify(log)}`, async () => {
      localStorage.setItem(KEY, JSON.stringify({ ...logged, log }));
      open({ n: 0 }).set('n', 1);
      await sleep();
      expect([savedState('demo'), errors]).toEqual([{ ...logged.state, n: 1 }, []]);
    });
  }

  it('brings back any supported value as it was', () => {
    const key = fc.oneof(
      fc.string(),
      fc.constantFrom('$', '$$', 'v', '__proto__', 'constructor', 'toJSON', '$signalStore'),
    );
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        fc.oneof(
          fc.string({ unit: 'binary' }),
          fc.double(),
          fc.bigInt(),
          fc.date({ noInvalidDate: true }),
          fc.boolean(),
        ),
        fc.constantFrom(null, undefined, '2.1.0', '2026-01-02T03:04:05.000Z', 'Date', '\ud800'),
        fc.array(tie('value')),
        fc.array(fc.tuple(key, tie('value'))).map((entries) => Object.fromEntries(entries)),
        fc.array(tie('value'), { maxLength: 3 }).map((items) => new Set(items)),
        fc
          .array(fc.tuple(tie('value'), tie('value')), { maxLength: 3 })
          .map((entries) => new Map(entries)),
      ),
    }));
    fc.assert(
      fc.property(value, (sample) => {
        const storage = memoryStorage();
        const store = open<{ sample?: unknown[] }>({}, { storage, sync: false });
        store.set('sample', [sample]);
        void persistenceOf(store).flush();
        return (
          fc.stringify(
            open<{ sample?: unknown[] }>({}, { storage, sync: false }).snapshot().sample,
          ) === fc.stringify([sample])
        );
      }),
      { seed: 3, numRuns: 300 },
    );
    expect(errors).toEqual([]);
  });

  it('never throws on mangled text, and loads it, leaves it or keeps it aside', () => {
    const good = JSON.stringify(format1);
    const junk = fc.oneof(
      fc.string(),
      fc.json({ maxDepth: 1 }),
      fc.constantFrom('9', '"', '{', '[', 'null', '1e999', '-1'),
    );
    const mangled = fc
      .tuple(fc.nat(good.length), fc.nat(12), junk)
      .map(([at, cut, text]) => good.slice(0, at) + text + good.slice(at + cut));
    fc.assert(
      fc.property(fc.oneof(mangled, junk), (text) => {
        const reported = startApp();
        const storage = memoryStorage();
        storage.setItem(KEY, text);
        const store = open(
          { ...defaults, mark: 0 },
          { storage, version: 2, migrations: { 1: (s) => s, 2: (s) => s } },
        );
        store.set('mark', 7);
        void persistenceOf(store).flush();
        if (reported.length) {
          expect([storage.getItem(KEY), storage.getItem(`${KEY}:unreadable`)]).toContain(text);
        } else expect(savedState('demo', storage).mark).toBe(7);
      }),
      { seed: 4, numRuns: 400 },
    );
  });

  const plain = {
    version: 9,
    state: { a: 1 },
    clock: 'x',
    $signalStore: 'yes',
    tag: { $: 'Date', v: 0 },
  };
  for (const [name, text] of Object.entries({
    'a byte-order mark': `\uFEFF${JSON.stringify(plain)}`,
    indentation: JSON.stringify(plain, null, 2),
  })) {
    it(`reads plain JSON with ${name} and keys like the envelope's as version 0`, () => {
      localStorage.setItem(KEY, text);
      const store = open(
        {},
        { version: 1, migrations: { 1: (old: object) => ({ ...old, migrated: true }) } },
      );
      expect([store.snapshot(), errors]).toEqual([{ ...plain, migrated: true }, []]);
    });
  }

  it('pollutes no prototype', () => {
    const evil =
      '{"__proto__":{"hacked":1},"view":{"__proto__":{"hacked":1},"constructor":{"prototype":{"hacked":1}}}}';
    for (const text of [
      evil,
      JSON.stringify({ ...format1, version: 0, state: 0, removed: 0 }).replaceAll(
        /(state|removed)":0/g,
        `$1":${evil}`,
      ),
    ]) {
      startApp();
      localStorage.setItem(KEY, text);
      const store = open(defaults);
      store.slice('view', 'zoom').set(3);
      expect(
        [{}, store.snapshot(), store.snapshot().view].map((object) => 'hacked' in object),
      ).toEqual([false, false, false]);
    }
  });

  const cycle: Record<string, unknown> = {};
  cycle['self'] = cycle;
  const nested = (levels: number) =>
    Array.from({ length: levels }).reduce((inner) => ({ inner }), 1);
  const unsavable = {
    'a cycle at "bad.0.self"': cycle,
    'Function at "bad.0.run"': { run: () => 1 },
    'a class instance at "bad.0"': new (class {
      readonly #hidden = 1;
      toJSON = () => this.#hidden;
    })(),
    'Uint8Array at "bad.0"': new Uint8Array(1),
    '300 levels at "bad.0.inner.': nested(50_000),
  };
  for (const [message, value] of Object.entries(unsavable)) {
    it(`refuses ${message}, and the last good save stays`, async () => {
      const store = open<{ bad: unknown[] }>({ bad: [] });
      for (const next of [nested(290), value]) {
        store.set('bad', [next]);
        await sleep();
      }
      expect([codes(errors), savedState('demo')]).toEqual([['unsavable'], { bad: [nested(290)] }]);
      expect(errors[0].message).toContain(message);
    });
  }
});
