import { expect, test } from '@playwright/test';
import { Tab } from './driver';
import { errorsOf, flush, inEachEngine, navigate, run, start, stateOf, write } from './tabs';

interface Row {
  id: number;
  text: string;
  edited?: boolean;
}

const JOURNAL = { storage: 'journal' } as const;

/** Saves rows of a kilobyte each. */
async function fill(tab: Tab, length: number) {
  await run(
    tab,
    (length) =>
      void store.set(
        'rows',
        Array.from({ length }, (_, id) => ({
          id,
          text: `${Math.random()}`.repeat(70).slice(0, 1000),
        })),
      ),
    length,
  );
  await flush(tab);
}

/** How many rows there are, and which of them are edited. */
const summaryOf = (tab: Tab) =>
  run(tab, () => {
    const rows = store.snapshot()['rows'] as Row[];
    return { count: rows.length, edited: rows.filter(({ edited }) => edited).map(({ id }) => id) };
  });

/** Uses up the origin's quota, until the page calls `makeRoom`. */
async function fillQuota() {
  const request = indexedDB.open('filler');
  request.onupgradeneeded = () => request.result.createObjectStore('all', { autoIncrement: true });
  await new Promise((resolve) => (request.onsuccess = resolve));
  const db = request.result;
  const fits = (size: number) => {
    // Random bytes cannot be compressed.
    const parts = Array.from({ length: size >> 16 }, () =>
      crypto.getRandomValues(new Uint8Array(1 << 16)),
    );
    const transaction = db.transaction('all', 'readwrite');
    transaction.objectStore('all').add(parts);
    return new Promise((resolve) => {
      transaction.oncomplete = () => resolve(true);
      transaction.onabort = () => resolve(false);
    });
  };
  for (let size = 1 << 24; size >= 1 << 16; size >>= 2) {
    while (await fits(size));
    // Firefox refuses to write in the transaction after one that did not fit.
    db.transaction('all', 'readwrite');
  }
  db.close();
  const makeRoom = () =>
    new Promise((resolve) => (indexedDB.deleteDatabase('filler').onsuccess = () => resolve(0)));
  Object.assign(globalThis, { makeRoom });
}

/** Makes each `put` fail as it does over the quota, until the page calls `makeRoom`. */
async function refusePuts() {
  const { put } = IDBObjectStore.prototype;
  IDBObjectStore.prototype.put = () => {
    throw new DOMException('Full', 'QuotaExceededError');
  };
  Object.assign(globalThis, { makeRoom: () => void (IDBObjectStore.prototype.put = put) });
}

inEachEngine((open, engine) => {
  test('six tabs edit 10 MB, five of them close at once, and nothing is lost', async () => {
    const tabs = [await open(JOURNAL)];
    await fill(tabs[0], 10_000);
    // Some save at once, and the others only because they close.
    while (tabs.length < 6) {
      tabs.push(await open({ ...JOURNAL, debounce: (tabs.length % 2) * 60_000 }));
    }
    const edit = (side: number) => {
      const list = new lab.EntityStore<Row>(store.slice('rows') as never);
      list.update(side, { edited: true });
      list.add({ id: 10_000 + side, text: '', edited: true });
    };
    await Promise.all(
      tabs.map((tab, side) => run(tab, edit, side).then(() => side && tab.close())),
    );

    const edited = [0, 10_000].flatMap((first) => tabs.map((_, side) => first + side));
    const holdsAll = async (tab: Tab) => {
      const summary = await summaryOf(tab);
      summary.edited.sort((a, b) => a - b);
      expect([summary, await errorsOf(tab)]).toEqual([{ count: 10_006, edited }, []]);
    };
    await expect(() => holdsAll(tabs[0])).toPass({ timeout: 30_000 });
    await holdsAll(await open(JOURNAL));
  });

  test('a write that a reload follows at once is kept 50 times in 50, and applied once', async () => {
    const tab = await open(JOURNAL);
    // This is more than local storage takes.
    await fill(tab, 6000);
    for (let round = 0; round < 50; round++) {
      await navigate(
        tab,
        "store.setState(({ text }) => ({ text: text + '.' })); location.reload()",
      );
      await start(tab, { ...JOURNAL, debounce: (round % 2) * 60_000 });
    }
    expect([
      await run(tab, () => store.snapshot()['text']),
      await summaryOf(tab),
      await errorsOf(tab),
    ]).toEqual(['.'.repeat(50), { count: 6000, edited: [] }, []]);
  });

  test('a damaged entry is reported once, and the state before it is kept', async () => {
    const tab = await open(JOURNAL);
    for (const text of ['first', 'good', 'damaged', 'behind it']) {
      await write(tab, { text });
      await flush(tab);
    }
    await run(tab, async () => {
      const request = indexedDB.open('signal-store-journal');
      await new Promise((resolve) => (request.onsuccess = resolve));
      const transaction = request.result.transaction('journal', 'readwrite');
      transaction.objectStore('journal').put('[3,[[["sta', ['signal-store:demo', 3]);
      await new Promise((resolve) => (transaction.oncomplete = resolve));
      request.result.close();
    });
    for (const errors of [['unreadable'], []]) {
      await navigate(tab, 'location.reload()');
      await start(tab, JOURNAL);
      await flush(tab);
      expect([(await stateOf(tab)).text, await errorsOf(tab)]).toEqual(['good', errors]);
    }
    expect(
      await run(tab, () => lab.idbJournal().getItem('signal-store:demo:unreadable')),
    ).toContain('behind it');
  });

  for (const storage of ['journal', 'IndexedDB'] as const) {
    test(`${storage}: a full quota is reported once, keeps the last save, and recovers`, async () => {
      const tab = await open({});
      await tab.limitQuota?.();
      await start(tab, { storage });
      await write(tab, { text: 'good' });
      await flush(tab);
      const factory = storage === 'journal' ? 'idbJournal' : 'idbStorage';
      const saved = async () =>
        JSON.parse(
          (await run(tab, (name) => lab[name]().getItem('signal-store:demo'), factory))!,
        ).state.text.slice(0, 20);
      // WebKitGTK grants a share of the disk, and has no setting for less.
      await run(tab, engine === 'WebKit' ? refusePuts : fillQuota);
      for (let n = 0; n < 3; n++) {
        await run(
          tab,
          () => void store.set('text', Array.from({ length: 100_000 }, Math.random).join()),
        );
        await flush(tab);
      }
      expect(await saved()).toBe('good');

      await tab.evaluate('makeRoom()');
      await write(tab, { text: 'better' });
      await flush(tab);
      const causes = await run(tab, () => lab.errors.map(({ cause }) => (cause as Error).name));
      expect([await saved(), causes]).toEqual(['better', ['QuotaExceededError']]);
    });
  }
});
