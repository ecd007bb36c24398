import { withTabSync } from 'ngx-signal-store';
import { z } from 'zod';
import { describeUnderBothProviders, sleep, startApp } from '../../spec-support/app';
import { open } from '../../spec-support/persisted';
import { savedState, useEmptyStorage } from '../../spec-support/storage';

describeUnderBothProviders(
  'a store with saved keys that this release does not know',
  [withTabSync()],
  () => {
    const reload = () => startApp();
    useEmptyStorage();
    beforeEach(reload);

    const stored = {
      theme: 'a',
      notes: ['x'],
      view: { zoom: 1, grid: true },
      rows: [
        { id: 1, n: 0, tag: 't' },
        { id: 2, n: 0, tag: 'u' },
      ],
      lines: [{ text: 'l', bold: true }],
    };
    const defaults = {
      theme: '',
      view: { zoom: 0 } as { zoom: number } | null,
      rows: [] as { id: number; n: number }[],
      lines: [] as { text: string }[],
    };
    const schema = z.object({
      theme: z.string(),
      view: z.object({ zoom: z.number() }).nullable(),
      rows: z.array(z.object({ id: z.number(), n: z.number() })),
      lines: z.array(z.object({ text: z.string() })),
    });
    beforeEach(() => {
      open({}).replaceState(stored);
      reload();
    });

    it('keeps what pick leaves out, except for omitted keys', async () => {
      open({ theme: '' } as { theme: string; lines?: unknown }, {
        pick: ['theme'],
        omit: ['lines'],
      }).set('theme', 'b');
      await sleep();
      expect(savedState('demo')).toEqual({
        theme: 'b',
        notes: stored.notes,
        view: stored.view,
        rows: stored.rows,
      });
    });

    it('keeps what a schema strips, at any depth, until its parent goes', async () => {
      const store = open(defaults, { schema });
      store.setState(({ lines }) => ({
        view: { zoom: 2 },
        rows: [{ id: 2, n: 5 }],
        lines: [{ text: 'new' }, ...lines],
      }));
      await sleep();
      expect(savedState('demo')).toEqual({
        ...stored,
        view: { zoom: 2, grid: true },
        rows: [{ id: 2, n: 5, tag: 'u' }],
        lines: [{ text: 'new' }, ...stored.lines],
      });
      for (const view of [null, { zoom: 3 }]) {
        store.set('view', view);
        await sleep();
      }
      expect([savedState('demo').view, 'notes' in store.snapshot()]).toEqual([{ zoom: 3 }, false]);
    });

    it("keeps a newer tab's latest value", async () => {
      const [older, newer] = [open(defaults, { schema }), open(stored)];
      newer.set('notes', ['y']);
      older.set('theme', 'b');
      await sleep();
      expect([savedState('demo'), newer.snapshot()]).toEqual(
        Array(2).fill({ ...stored, theme: 'b', notes: ['y'] }),
      );
    });
  },
);
