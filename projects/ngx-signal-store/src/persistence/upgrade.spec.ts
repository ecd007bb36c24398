import * as devalue from 'devalue';
import { persistenceOf } from 'ngx-signal-store';
import * as v from 'valibot';
import { z } from 'zod';
import { codes, describeUnderBothProviders, sleep, startApp } from '../../spec-support/app';
import { KEY, open } from '../../spec-support/persisted';
import { savedState, useEmptyStorage } from '../../spec-support/storage';

describeUnderBothProviders('upgrades of saved data', [], () => {
  let errors: ReturnType<typeof startApp>;
  const reload = () => (errors = startApp());
  useEmptyStorage();
  beforeEach(reload);

  it('run each migration once, in order', () => {
    const step = (n: number) => (old: { steps: number[] }) => ({ steps: [...old.steps, n] });
    const start = () => (
      reload(),
      open(
        { steps: [0] },
        { version: 3, migrations: { 1: step(1), 2: step(2), 3: step(3) } },
      ).snapshot().steps
    );
    localStorage.setItem(KEY, '{"steps":[]}');
    expect(start()).toEqual([1, 2, 3]);
    reload();
    localStorage.clear();
    open({ steps: [0] }, { version: 1 }).set('steps', []);
    expect(start()).toEqual([2, 3]);
    reload();
    expect([open({ steps: [0] }, { version: 3 }).snapshot().steps, errors]).toEqual([[2, 3], []]);
  });

  for (const [name, migrations] of Object.entries<Record<number, () => unknown>>({
    throws: { 1: () => JSON.parse('{') },
    'is missing': {},
    'returns nothing': { 1: () => undefined },
  })) {
    it(`keep the text aside when a migration ${name}`, () => {
      localStorage.setItem(KEY, '{"n":1}');
      const store = open({ n: 0 }, { version: 1, migrations });
      expect([store.snapshot(), codes(errors), localStorage.getItem(`${KEY}:unreadable`)]).toEqual([
        { n: 0 },
        ['unreadable'],
        '{"n":1}',
      ]);
    });
  }

  for (const [what, edit] of Object.entries({
    version: '"version":5',
    format: '"$signalStore":2',
  })) {
    for (const late of [false, true]) {
      it(`never overwrite data of a newer ${what} that ${late ? 'arrives later' : 'is there at the start'}`, async () => {
        const newer = `{"$signalStore":1,"version":0,${edit},"state":{"n":9}}`;
        if (!late) localStorage.setItem(KEY, newer);
        const store = open({ n: 0 }, { sync: false });
        localStorage.setItem(KEY, newer);
        for (const n of [1, 2]) {
          store.set('n', n);
          await sleep();
        }
        expect([localStorage.getItem(KEY), codes(errors), store.snapshot().n]).toEqual([
          newer,
          ['newer-data'],
          2,
        ]);
      });
    }
  }

  const schemas = {
    Zod: z.object({ n: z.coerce.number().min(0), fresh: z.string() }),
    Valibot: v.object({
      n: v.pipe(v.unknown(), v.transform(Number), v.minValue(0)),
      fresh: v.string(),
    }),
  };
  for (const [name, schema] of Object.entries(schemas)) {
    it(`take the output of a ${name} schema, after defaults, and keep aside what it refuses`, () => {
      const start = (text: string) => (
        reload(),
        localStorage.setItem(KEY, text),
        open({ n: 0, fresh: 'x', busy: false }, { schema, omit: ['busy'] }).snapshot()
      );
      expect(start('{"n":"5","junk":1}')).toEqual({ n: 5, fresh: 'x', busy: false });
      expect([
        start('{"n":-1}').n,
        codes(errors),
        localStorage.getItem(`${KEY}:unreadable`),
      ]).toEqual([0, ['unreadable'], '{"n":-1}']);
    });
  }

  it('load asynchronously with an asynchronous schema', async () => {
    localStorage.setItem(KEY, '{"n":5}');
    const store = open(
      { n: 0 },
      { schema: z.object({ n: z.number().refine(async (n) => n > 0) }) },
    );
    store.setState(({ n }) => ({ n: n + 1 }));
    expect(persistenceOf(store).status()).toBe('loading');
    await persistenceOf(store).ready;
    expect([store.snapshot(), store.firstState, savedState('demo')]).toEqual([
      { n: 6 },
      { n: 5 },
      { n: 6 },
    ]);
  });

  it('save and load only the picked keys, and not for a write to another', async () => {
    localStorage.setItem(KEY, '{"a":1,"b":1,"c":1}');
    const store = open({ a: 0, b: 0, c: 0 }, { pick: ['a', 'b'], omit: ['b'] });
    expect(store.snapshot()).toEqual({ a: 1, b: 0, c: 0 });
    store.set('c', 2);
    await sleep();
    expect(localStorage.getItem(KEY)).toBe('{"a":1,"b":1,"c":1}');
    store.set('a', 2);
    await sleep();
    expect(savedState('demo')).toEqual({ a: 2 });
  });

  it('ignore data past its maxAge', () => {
    open({ n: 0 }).set('n', 1);
    reload();
    const now = Date.now();
    const clock = spyOn(Date, 'now');
    const after = (ms: number) => (
      reload(),
      clock.and.returnValue(now + ms),
      open({ n: 0 }, { maxAge: 10_000 }).snapshot().n
    );
    expect([after(5000), after(11_000), errors]).toEqual([1, 0, []]);
  });

  it('go through a serializer, which also opens what was saved without it', () => {
    open({ n: 0 }).set('n', 1);
    reload();
    const create = () => open({ n: 0, pattern: /x/ }, { serializer: devalue });
    create().set('pattern', /a+/g);
    reload();
    expect(create().snapshot()).toEqual({ n: 1, pattern: /a+/g });
  });
});
