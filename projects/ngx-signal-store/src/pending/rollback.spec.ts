import { EntityStore, SignalStore, StorePlugin } from 'ngx-signal-store';
import { provideStoreQuery, storeQuery } from 'ngx-signal-store/query';
import { codes, inApp, sleep, startApp, tick } from '../../spec-support/app';
import { attempt } from '../../spec-support/calls';
import { useFakeExtension } from '../../spec-support/extension';

describe('a rollback', () => {
  const install = useFakeExtension();

  it('reaches every store of its call, even if a plugin throws', () => {
    const errors = startApp();
    const plugin: StorePlugin<{ n: number }> = {
      beforeChange({ origin }) {
        if (origin === 'history') throw new Error('A bug in the plugin');
      },
    };
    const stores = [[plugin], []].map((plugins) =>
      inApp(() => new SignalStore({ n: 0 }, { plugins })),
    );
    attempt(() => stores.forEach((store) => store.set('n', 1))).fail();
    expect(stores.map((store) => store.snapshot().n)).toEqual([0, 0]);
    expect(codes(errors)).toEqual(['listener-failed']);
  });

  it('that changes nothing during time travel still counts as no write', async () => {
    const extension = install();
    startApp({}, [provideStoreQuery()]);
    const rows = inApp(() => new EntityStore([1, 2].map((id) => ({ id, title: 'old' }))));
    let answer!: (rows: object[]) => void;
    const queryFn = () => new Promise<object[]>((resolve) => (answer = resolve));
    const query = inApp(() => storeQuery(() => ({ queryKey: ['rows'], queryFn }), { into: rows }));
    await extension.connected();
    tick();
    answer([]);
    await sleep();

    const call = attempt(() => rows.update(1, { title: 'refused' }));
    rows.update(1, { title: 'typed' });
    extension.press('JUMP_TO_STATE', { index: 0 });
    call.fail();
    extension.press('JUMP_TO_STATE', { index: extension.rows().length });
    query.reload();
    await sleep();
    attempt(() => rows.update(2, { title: 'saved' })).succeed();
    answer([{ id: 1, title: 'new' }]);
    await sleep();
    expect(rows.snapshot().map(({ title }) => title)).toEqual(['new', 'saved']);
  });
});
