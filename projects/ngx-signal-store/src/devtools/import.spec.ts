import { RecordStore } from 'ngx-signal-store';
import { inApp, startApp } from '../../spec-support/app';
import { Counter, useDevtools } from '../../spec-support/devtools';
import { FakeExtension } from '../../spec-support/extension';

describe('importing a history into Redux DevTools', () => {
  let monitor: FakeExtension;
  const { install, start } = useDevtools((app) => (monitor = app.monitor));

  it('imports dates and maps, replays differences, and serves a store that comes later', async () => {
    const extra = { when: new Date(5), byId: new Map([[1, 'a']]) };
    const counter = await start();
    counter.set('extra', extra);
    counter.increment();
    inApp(() => new Counter({ name: 'lazy' })).increment();
    const file = monitor.open();
    const reloaded = await start();
    monitor.press('IMPORT_STATE', { nextLiftedState: file });
    expect([reloaded.snapshot(), inApp(() => new Counter({ name: 'lazy' })).n]).toEqual([
      { n: 1, extra },
      1,
    ]);
    monitor.press('TOGGLE_ACTION', { id: 1 });
    expect(reloaded.snapshot()).toEqual({ n: 1 });
  });

  it('refuses a malformed import or Dispatcher text, and says why', async () => {
    const counter = await start();
    counter.increment();
    const good = monitor.open();
    const withState = (state: unknown) => ({
      ...good,
      computedStates: [good.computedStates[0], { state }],
    });
    const files = [
      null,
      7,
      [{ type: 'a' }],
      {},
      { ...good, currentStateIndex: 9 },
      { ...good, actionsById: {} },
      { ...good, stagedActionIds: [0, 0] },
      withState(null),
      withState({ counter: 3 }),
      withState({ counter: { n: { $: 'Nope' } } }),
    ];
    const texts = [
      '',
      '{ type: alert(1) }',
      '[]',
      '{"type":"a"}',
      '{"type":"a","store":"nope","state":{}}',
      '{"type":"a","store":"counter","state":4}',
    ];
    for (const nextLiftedState of files) monitor.press('IMPORT_STATE', { nextLiftedState });
    for (const payload of texts) monitor.listener!({ type: 'ACTION', payload });
    monitor.press('UNKNOWN');
    expect([monitor.open(), counter.n, monitor.errors.length]).toEqual([
      good,
      1,
      files.length + texts.length,
    ]);
    expect(monitor.errors).toContain('Nothing was changed: "store" must be one of "counter".');
  });

  it('does not bring back a default key that was removed before its first row', async () => {
    startApp({ devtools: {} });
    const monitor = install();
    const store = inApp(() => new RecordStore<number>({ sample: 1 }, { name: 'record' }));
    await monitor.connected();
    store.removeItem('sample');
    monitor.press('COMMIT');
    store.setItem('mine', 2);
    monitor.press('IMPORT_STATE', { nextLiftedState: monitor.open() });
    expect(store.snapshot()).toEqual({ mine: 2 });
  });
});
