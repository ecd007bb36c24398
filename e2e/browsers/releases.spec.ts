import { expect, test } from '@playwright/test';
import { RELEASES } from '../support/bundle';
import { EMPTY, errorsOf, flush, inEachEngine, run, stateOf, write } from './tabs';

inEachEngine((open) => {
  for (const version of Object.keys(RELEASES)) {
    for (const storage of ['local', 'IndexedDB'] as const) {
      test(`${storage}: what ${version} has saved opens whole, also in a journal, and its tab works beside a new one`, async () => {
        const old = await open({ storage }, `/${version}.html`);
        await run(
          old,
          () =>
            void store.setState({
              rows: [{ id: 1, at: new Date(5), tags: new Set(['é']) }],
              text: 'old',
            }),
        );
        await flush(old);

        const [journal, current] = [await open({ storage: 'journal' }), await open({ storage })];
        for (const tab of [journal, current]) {
          const seen = await run(tab, () => {
            const { rows, text } = store.snapshot() as {
              rows: { at: Date; tags: Set<string> }[];
              text: string;
            };
            return [text, rows.length, rows[0].at.getTime(), [...rows[0].tags]];
          });
          expect(seen).toEqual(['old', 1, 5, ['é']]);
        }

        await write(current, { rows: [{ id: 2 }] });
        await expect.poll(() => stateOf(old)).toEqual({ ...EMPTY, rows: [{ id: 2 }], text: 'old' });
        await write(old, { text: 'later' });
        await expect
          .poll(() => stateOf(current))
          .toEqual({ ...EMPTY, rows: [{ id: 2 }], text: 'later' });
        for (const tab of [old, journal, current]) expect(await errorsOf(tab)).toEqual([]);
      });
    }
  }
});
