import { signal } from '@angular/core';
import { EntityStore, persistenceOf, undoHistory } from 'ngx-signal-store';
import { z } from 'zod';
import { codes, sleep, until } from '../../../spec-support/app';
import { cutNextRead, cutNextSave } from '../../../spec-support/journal';
import { LAZY, LAZY_PLACES } from '../../../spec-support/lazy-places';
import {
  DEFAULTS,
  hide,
  Row,
  rowsUpTo,
  silence,
  useJournal,
} from '../../../spec-support/journal-pages';
import { KEY } from '../../../spec-support/persisted';
import { beginUnload } from '../../../spec-support/storage';

describe('idbJournal keeps the last write of a page that closes', () => {
  const { tab, errors, journal, page, loaded, filled } = useJournal();

  /** Hides a page in the middle of a save that is never answered. */
  async function cut(write: () => unknown, commits?: boolean) {
    const reached = cutNextSave(commits);
    write();
    await reached;
    hide();
  }
  const notes = () => Object.keys(localStorage).filter((key) => key.includes('#journal'));
  type Page = Awaited<ReturnType<typeof page>>;
  const increment = ({ n = 0 }: Row) => ({ n: n + 1 });

  for (const commits of [false, true]) {
    it(`and applies it once, if its save ${commits ? 'went through' : 'was aborted'}`, async () => {
      const first = await filled(1000);
      await cut(() => first.rows.update(0, increment), commits);
      first.rows.remove(1);
      await sleep();
      hide();
      expect(JSON.stringify(localStorage).length).toBeLessThan(2000);

      const app = await tab();
      const store = app.open(DEFAULTS, { storage: journal() });
      new EntityStore(store.slice('rows'), { injector: app.injector }).update(0, increment);
      await persistenceOf(store).ready;
      const { rows } = await loaded();
      expect([rows[0].n, rows.length, notes(), errors]).toEqual([2, 999, [], []]);
    });
  }

  for (const [name, [add, read]] of Object.entries(LAZY_PLACES)) {
    it(`in ${name} whose creation another tab has undone`, async () => {
      const open = async () => {
        const { injector, open } = await tab();
        const store = open(LAZY, { storage: journal(), debounce: 60_000 });
        await persistenceOf(store).ready;
        return { store, history: undoHistory(store, { injector }), ...persistenceOf(store) };
      };
      const creator = await open();
      add(creator.store, 1);
      await creator.flush();
      const closing = await open();
      silence();
      creator.history.undo();
      await creator.flush();
      add(closing.store, 2);
      hide();
      expect([read((await open()).store.snapshot()), errors]).toEqual([[2], []]);
    });
  }

  it('but not in a list that another tab has removed', async () => {
    const [remover, closing] = [await filled(1), await page({ debounce: 60_000 })];
    silence();
    remover.store.set('rows', null!);
    await remover.flush();
    closing.rows.add({ id: 7 });
    hide();
    expect((await loaded()).rows).toBeNull();
  });

  it('but not over a later edit, if its save went through', async () => {
    const [first, second] = [await filled(1), await page()];
    const reached = cutNextSave(true);
    first.store.set('note', 'first');
    await reached;
    second.store.set('note', 'second');
    await second.flush();
    hide();
    expect((await loaded()).note).toBe('second');
  });

  it('if nothing was saved before', async () => {
    const first = await page();
    await cut(() => first.rows.add({ id: 1 }));
    expect((await loaded()).rows).toEqual([{ id: 1 }]);
  });

  it('in a tab that stays open', async () => {
    const [first, second] = [await filled(1), await page()];
    silence();
    await cut(() => first.store.set('note', 'last'));
    await second.flush();
    window.dispatchEvent(new StorageEvent('storage', { key: notes()[0], newValue: '{}' }));
    await until(() => !notes().length);
    expect([second.store.snapshot().note, (await loaded()).note]).toEqual(['last', 'last']);
  });

  it('and what it writes when it comes back', async () => {
    const [first, second] = [await filled(1), await page()];
    first.store.set('note', 'away');
    hide();
    window.dispatchEvent(new Event('pageshow'));
    first.store.set('note', '');
    await Promise.all([second.flush(), first.flush()]);
    expect([first.store.snapshot().note, (await loaded()).note, notes()]).toEqual(['', '', []]);
  });

  for (const ids of [[], [7]]) {
    it(`if the app empties local storage while it is hidden, and ${ids.length} other tabs have saved`, async () => {
      const [first, other] = [await filled(1), await page()];
      silence();
      for (const id of ids) other.rows.add({ id });
      await other.flush();
      first.store.set('note', 'last');
      hide();
      localStorage.clear();
      await first.flush();
      const { note, rows } = await loaded();
      expect([note, rows.length]).toEqual(['last', 1 + ids.length]);
    });
  }

  it('from before pagehide, in which Firefox may stop the script', async () => {
    const first = await filled(1, { debounce: 60_000 });
    void cutNextSave();
    first.store.set('note', 'last');
    beginUnload();
    expect(notes().length).toBe(1);
    expect((await loaded()).note).toBe('last');
  });

  it('through a migration', async () => {
    const first = await filled(1);
    await cut(() => first.store.set('note', 'old'));
    const upper = (state: typeof DEFAULTS) => ({ ...state, note: state.note.toUpperCase() });
    const { note } = await loaded({ version: 1, migrations: { 1: upper } });
    expect([note, notes(), errors]).toEqual(['OLD', [], []]);
  });

  it('as the serializer makes it', async () => {
    const serializer = {
      stringify: (state: unknown) => btoa(JSON.stringify(state)),
      parse: (text: string) => JSON.parse(atob(text)),
    };
    const first = await filled(1, { serializer });
    await cut(() => first.store.set('note', 'secret'));
    expect(JSON.stringify(localStorage)).not.toContain('secret');
    expect((await loaded({ serializer })).note).toBe('secret');
  });

  class Coded {
    constructor(
      readonly code: string,
      readonly n = 0,
      readonly at = { shelf: 'x' },
    ) {}
    get key() {
      return this.code;
    }
  }
  for (const [name, id] of Object.entries<(row: Coded) => string>({
    'one field': (row) => row.code,
    'several fields': (row) => `${row.at.shelf.toUpperCase()} ${row.code}`,
    'a getter': (row) => row.key ?? row.code,
  })) {
    it(`before an EntityStore is mounted whose id is ${name}`, async () => {
      const initial = { open: [new Coded('a'), new Coded('b')], done: [] as Coded[] };
      const { open, injector } = await tab();
      const store = open(initial, { storage: journal() });
      const [from, to] = (['open', 'done'] as const).map(
        (key) => new EntityStore(store.slice(key), { id, injector }),
      );
      from.add(new Coded('c'));
      await persistenceOf(store).flush();
      await cut(() => {
        from.remove(id(initial.open[0]));
        to.add(initial.open[0]);
        from.update(id(initial.open[1]), { n: 1 });
      });
      const next = (await tab()).open(initial, { storage: journal() });
      await persistenceOf(next).ready;
      expect(JSON.stringify(next.snapshot())).toBe(JSON.stringify(store.snapshot()));
    });
  }

  it('while a save without edits is under way', async () => {
    const first = await filled(1);
    const reached = cutNextSave();
    for (const note of ['typo', '']) first.store.set('note', note);
    await reached;
    first.store.set('note', 'last');
    hide();
    expect((await loaded()).note).toBe('last');
  });

  it('on a state that the journal has never held', async () => {
    const first = await filled(1);
    await first.clear();
    await cut(() => first.rows.update(0, { text: 'edited' }));
    expect((await loaded()).rows).toEqual([{ id: 0, text: 'edited' }]);
  });

  it('without the data that had expired before it', async () => {
    (await filled(1)).close();
    const later = Date.now() + 5000;
    spyOn(Date, 'now').and.returnValue(later);
    const next = await page({ maxAge: 1000 });
    await cut(() => next.store.set('note', 'last'));
    expect(await loaded({ maxAge: 1000 })).toEqual({ rows: [], note: 'last' });
  });

  for (const [name, write, expected] of [
    [
      'a value',
      ({ store }: Page) => store.set('note', 'last'),
      { note: 'last', rows: rowsUpTo(1) },
    ],
    [
      'a row',
      ({ rows }: Page) => rows.add({ id: 7 }),
      { note: 'saved', rows: [{ id: 7 }, ...rowsUpTo(1)] },
    ],
    [
      'a part of a row',
      ({ rows }: Page) => rows.upsert({ id: 0, n: 1 }),
      { note: 'saved', rows: [{ id: 0, text: 'Row 0', n: 1 }] },
    ],
  ] as const) {
    it(`that writes ${name} before its data has loaded`, async () => {
      const first = await filled(1, { key: 'bob' });
      first.store.set('note', 'saved');
      await first.flush();
      first.close();
      const user = signal<string | null>(null);
      const closing = await page({ key: user });
      cutNextRead();
      user.set('bob');
      write(closing);
      hide();
      await sleep();
      expect((await loaded({ key: 'bob' })) as unknown).toEqual(expected);
    });
  }

  it('but not what an updater has made of the defaults', async () => {
    const first = await page();
    first.store.set('note', 'saved');
    await first.flush();
    first.close();
    const app = await tab();
    const store = app.open(DEFAULTS, { storage: journal() });
    store.setState(({ note }) => ({ note: `${note}!` }));
    hide();
    expect(notes()).toEqual([]);
    await persistenceOf(store).flush();
    expect((await loaded()).note).toBe('saved!');
  });

  it('under a key that outlasts a logout', async () => {
    const first = await filled(1, { key: 'own' });
    await cut(() => first.store.set('note', 'last'));
    silence();
    await (await tab()).logOut();
    expect((await loaded({ key: 'own' })).note).toBe('last');
  });

  for (const when of ['the other tab hides too', 'its schema runs']) {
    it(`in a list whose creation another tab undoes, while ${when}`, async () => {
      const listen = spyOn(window, 'addEventListener').and.callThrough();
      let meanwhile: (() => unknown) | undefined;
      const schema = z.any().refine(async () => (await sleep(), meanwhile?.(), true));
      async function open(persist = {}) {
        const { injector, open } = await tab();
        listen.calls.reset();
        const store = open(LAZY, { storage: journal(), debounce: 60_000, ...persist });
        const own = listen.calls.allArgs().filter(([type]) => type === 'pagehide');
        const hide = () =>
          own.forEach(([type, listener]) => (listener as EventListener)(new Event(type)));
        await persistenceOf(store).ready;
        const rows = new EntityStore(store.slice('byProject', 'p'), { injector });
        return { rows, hide, history: undoHistory(store, { injector }), ...persistenceOf(store) };
      }
      const [one, two] = [await open(when === 'its schema runs' ? { schema } : {}), await open()];
      two.rows.add({ id: 2 });
      await two.flush();
      await until(() => one.rows.count());
      await one.flush();
      one.rows.add({ id: 1 });
      two.history.undo();
      void two.flush();
      if (when === 'its schema runs') meanwhile = () => ((meanwhile = undefined), one.hide());
      else [one, two].forEach(({ hide }) => hide());
      for (const { flush } of [two, one]) await flush();
      await until(() => two.rows.count());
      expect([one, two, await open()].map(({ rows }) => rows.ids())).toEqual([[1], [1], [1]]);
    });
  }

  it('or sets it aside if it is damaged', async () => {
    const first = await filled(1);
    await cut(() => first.store.set('note', 'last'));
    localStorage.setItem(notes()[0], '{"cut off');
    expect([await loaded(), codes(errors), notes()]).toEqual([
      { rows: rowsUpTo(1), note: '' },
      ['unreadable'],
      [],
    ]);
    expect(await journal().getItem(`${KEY}:unreadable`)).toBe('{"cut off');
  });

  it('but not beyond a logout', async () => {
    const first = await filled(1);
    await cut(() => first.store.set('note', 'private'));
    const [name] = notes();
    const text = localStorage[name];
    silence();
    await (await tab()).logOut();
    // A tab that was frozen leaves its note after the logout.
    localStorage[name] = text;
    expect([await loaded(), notes()]).toEqual([DEFAULTS, []]);
  });
});
