import { persistenceOf, SignalStore, task, undoHistory, withTabSync } from 'ngx-signal-store';
import { codes, describeUnderBothProviders, inApp, sleep, startApp } from '../../spec-support/app';
import { KEY, open } from '../../spec-support/persisted';
import { savedState, slowStorage, useEmptyStorage } from '../../spec-support/storage';

describeUnderBothProviders('storages that are slow', [withTabSync()], () => {
  let errors: ReturnType<typeof startApp>;
  useEmptyStorage();
  beforeEach(() => (errors = startApp()));

  const increment = ({ n }: { n: number }) => ({ n: n + 1 });
  let slow: ReturnType<typeof slowStorage>;
  const create = (options = {}) =>
    inApp(
      () =>
        new SignalStore(
          { n: 0, text: '', list: [] as string[] },
          { name: 'demo', persist: { storage: slow.storage }, ...options },
        ),
    );
  beforeEach(() =>
    (slow = slowStorage()).inner.setItem(KEY, '{"n":10,"text":"saved","list":["a"]}'),
  );

  it('replay the writes made while loading, and drop one that throws then', async () => {
    const store = create();
    store.setState(increment);
    store.set('text', 'typed');
    store.setState(({ list }) => ({ list: list.length ? JSON.parse('{') : ['b'] }));
    await sleep();
    expect([slow.waiting.map(({ kind }) => kind), persistenceOf(store).status()]).toEqual([
      ['get'],
      'loading',
    ]);
    await slow.drain();
    const expected = { n: 11, text: 'typed', list: ['a'] };
    expect([store.snapshot(), savedState('demo', slow.inner), codes(errors)]).toEqual([
      expected,
      expected,
      ['replay-failed'],
    ]);
  });

  it('replay a write that changed nothing when it was made', async () => {
    const store = create();
    store.set('text', '');
    await slow.drain();
    expect(store.snapshot()).toEqual({ n: 10, text: '', list: ['a'] });
  });

  it('overwrite nothing after a failed read, and read again on the next write', async () => {
    const store = create();
    await slow.next('fail');
    await persistenceOf(store).ready;
    store.setState(increment);
    await slow.next('fail');
    expect([slow.waiting, codes(errors), persistenceOf(store).status()]).toEqual([
      [],
      ['storage-failed'],
      'error',
    ]);
    store.setState(increment);
    await slow.drain();
    expect(savedState('demo', slow.inner)).toEqual({ n: 12, text: 'saved', list: ['a'] });
  });

  it('get one save at a time, and the newest last', async () => {
    const store = create();
    await slow.drain();
    for (const n of [1, 2, 3]) {
      store.set('n', n);
      await sleep();
    }
    expect(slow.waiting.length).toBe(1);
    await slow.next();
    await slow.next();
    expect([slow.waiting, savedState('demo', slow.inner).n]).toEqual([[], 3]);
  });

  it('finish loading and saving for a store that was destroyed meanwhile', async () => {
    create().setState(increment);
    startApp();
    await slow.drain();
    expect(savedState('demo', slow.inner)).toEqual({ n: 11, text: 'saved', list: ['a'] });
  });

  const takenBack: Record<string, (store: ReturnType<typeof create>) => unknown> = {
    resetState: (store) => store.resetState(),
    'an undone write': (store, history = undoHistory(store)) => (
      store.setState(({ list }) => ({ list: [...list, 'b'] })),
      history.undo()
    ),
    'a rolled-back write': (store) =>
      inApp(() =>
        task(() => Promise.reject(), {
          optimistic: () => store.setState(({ list }) => ({ list: [...list, 'b'] })),
          onError: () => undefined,
        }),
      )(),
  };
  for (const [name, write] of Object.entries(takenBack)) {
    it(`lose nothing to ${name} while loading`, async () => {
      const store = create();
      await write(store);
      await slow.drain();
      expect(store.snapshot()).toEqual({ n: 10, text: 'saved', list: ['a'] });
    });
  }

  it('let an optimistic write from before the load be taken back after it', async () => {
    const store = create();
    const save = inApp(() =>
      task(() => new Promise(() => undefined), {
        optimistic: () => store.setState(({ list }) => ({ list: [...list, 'b'] })),
      }),
    );
    void save();
    await slow.drain();
    save.cancel();
    expect(store.snapshot().list).toEqual(['a']);
  });

  it('read again before saving after a failed reload', async () => {
    const store = create();
    await slow.drain();
    slow.inner.setItem(KEY, '{"n":7}');
    void persistenceOf(store).reload();
    await slow.next('fail');
    store.set('text', 'typed');
    await slow.drain();
    expect(savedState('demo', slow.inner)).toEqual({ n: 7, text: 'typed', list: [] });
  });

  it('are not read first when the page hides', async () => {
    const store = open({ n: 0 }, { storage: { ...slow.storage, shared: true }, debounce: 60_000 });
    await slow.drain();
    store.set('n', 1);
    window.dispatchEvent(new Event('pagehide'));
    expect(slow.waiting.map(({ kind }) => kind)).toEqual(['set']);
  });

  it('are read first with sync off, so that a newer version is not overwritten', async () => {
    const storage = { ...slow.storage, shared: true };
    const store = open({ n: 0 }, { storage, debounce: 60_000, sync: false });
    await slow.drain();
    const newer = '{"$signalStore":1,"version":5,"state":{}}';
    slow.inner.setItem(KEY, newer);
    store.set('n', 1);
    window.dispatchEvent(new Event('pagehide'));
    await slow.drain();
    expect([slow.inner.getItem(KEY), codes(errors)]).toEqual([newer, ['newer-data']]);
  });

  it('lose nothing when a plugin throws on the restore', async () => {
    const store = create({
      plugins: [
        {
          beforeChange: ({ origin }: { origin: string }) => origin === 'local' || JSON.parse('{'),
        },
      ],
    });
    await slow.drain();
    store.set('text', 'typed');
    await slow.drain();
    expect([errors.length, savedState('demo', slow.inner)]).toEqual([
      1,
      { n: 10, text: 'typed', list: ['a'] },
    ]);
  });

  it('lose nothing when a plugin vetoes the restore', async () => {
    const store = create({
      plugins: [{ beforeChange: ({ origin }: { origin: string }) => origin !== 'storage' }],
    });
    await slow.drain();
    store.set('text', 'typed');
    await slow.drain();
    expect([store.snapshot().n, savedState('demo', slow.inner)]).toEqual([
      0,
      { n: 10, text: 'typed', list: ['a'] },
    ]);
  });
});
