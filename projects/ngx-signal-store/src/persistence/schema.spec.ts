import { withTabSync } from 'ngx-signal-store';
import { z } from 'zod';
import { codes, describeUnderBothProviders, startApp } from '../../spec-support/app';
import { KEY, open } from '../../spec-support/persisted';
import { useEmptyStorage } from '../../spec-support/storage';

describeUnderBothProviders('saved data with a schema', [withTabSync()], () => {
  let errors: ReturnType<typeof startApp>;
  const reload = () => (errors = startApp());
  useEmptyStorage();
  beforeEach(reload);

  for (const [name, schema] of Object.entries({
    'a strict one without the omitted key': z.strictObject({ theme: z.string() }),
    'one that requires the omitted key': z.strictObject({ theme: z.string(), busy: z.boolean() }),
  })) {
    it(`loads with ${name}`, () => {
      localStorage.setItem(KEY, '{"theme":"dark"}');
      expect([
        open({ theme: '', busy: false }, { schema, omit: ['busy'] }).snapshot(),
        errors,
      ]).toEqual([{ theme: 'dark', busy: false }, []]);
    });
  }

  it('loads again what it turned from text into a Date', () => {
    const schema = z.object({
      due: z.iso.datetime().transform((text) => new Date(text)),
      n: z.number(),
    });
    localStorage.setItem(KEY, '{"due":"1970-01-01T00:00:05.000Z"}');
    open({ due: new Date(0), n: 0 }, { schema }).set('n', 1);
    reload();
    expect([open({ due: new Date(0), n: 0 }, { schema }).snapshot(), errors]).toEqual([
      { due: new Date(5000), n: 1 },
      [],
    ]);
  });

  it('says on the first load if it refuses its own output', () => {
    localStorage.setItem(KEY, '{"n":"5"}');
    expect([
      open({ n: 0 }, { schema: z.object({ n: z.string().transform(Number) }) }).snapshot().n,
      codes(errors),
    ]).toEqual([5, ['bad-argument']]);
  });
});
