import { persistenceOf, undoHistory, withTabSync } from 'ngx-signal-store';
import { describeUnderBothProviders, sleep, startApp } from '../../spec-support/app';
import { attempt } from '../../spec-support/calls';
import { ids, openList, row } from '../../spec-support/merged-rows';
import { open } from '../../spec-support/persisted';
import { savedState, useEmptyStorage } from '../../spec-support/storage';

describeUnderBothProviders('merging between tabs, with optimistic writes,', [withTabSync()], () => {
  let errors: ReturnType<typeof startApp>;
  useEmptyStorage();
  beforeEach(() => (errors = startApp()));
  afterEach(() => expect(errors).toEqual([]));

  it("takes a failed removal back everywhere, and keeps the other tab's edit", async () => {
    const [here, there] = [openList(), openList()];
    const call = attempt(() => here.remove(1));
    await sleep();
    there.update(2, { a: 1 });
    await sleep();
    expect(ids(there)).toEqual([2, 3]);
    call.fail();
    await sleep();
    expect([here.snapshot(), there.snapshot(), savedState('demo')]).toEqual(
      Array(3).fill([row(1), row(2, 1), row(3)]),
    );
  });

  for (const saved of [true, false]) {
    for (const [outcome, a] of [
      ['succeed', 1],
      ['fail', 7],
    ] as const) {
      it(`keeps a ${saved ? 'saved' : 'fresh'} layer over the other tab's value until the call ${outcome}s`, async () => {
        const [here, there] = [openList({ persist: { debounce: saved ? 0 : 20 } }), openList()];
        const call = attempt(() => here.update(1, { a: 1 }));
        await sleep();
        there.update(1, { a: 7 });
        await sleep();
        expect(here.item(1)()!.a).toBe(1);
        call[outcome]();
        await sleep(50);
        expect([here, there].map((list) => list.item(1)()!.a)).toEqual([a, a]);
      });
    }
  }

  it('saves only the other writes with optimistic: false, until the call succeeds', async () => {
    const store = open({ n: 0 }, { optimistic: false });
    const add = (by: number) => () => store.setState(({ n }) => ({ n: n + by }));
    const [first, second] = [attempt(add(1)), attempt(add(10))];
    const seen = [];
    for (const step of [() => 0, add(100), () => second.succeed(), first.fail]) {
      step();
      await sleep();
      seen.push([store.snapshot().n, savedState('demo')?.n]);
    }
    expect(seen).toEqual([
      [11, undefined],
      [111, 100],
      [111, 110],
      [110, 110],
    ]);
  });

  it("takes another tab's edit, and can be cleared, with optimistic: false", async () => {
    const [here, there] = [0, 1].map(() => open({ n: 0, total: 1 }, { optimistic: false }));
    attempt(() => here.set('n', 1));
    here.setState(({ n }) => ({ total: n * 2 }));
    await sleep();
    there.set('total', 7);
    await sleep();
    expect(here.snapshot()).toEqual({ n: 1, total: 7 });
    await persistenceOf(here).clear();
    expect(localStorage.length).toBe(0);
  });

  it("holds an object over another tab's replacement", async () => {
    const [here, there] = [0, 1].map(() =>
      open<{ chosen: { id: number } | null }>({ chosen: null }),
    );
    const call = attempt(() => here.set('chosen', { id: 1 }));
    await sleep();
    there.set('chosen', { id: 2 });
    await sleep();
    call.succeed();
    await sleep();
    expect(there.snapshot().chosen).toEqual({ id: 1 });
  });

  it('does not save a redone layer with optimistic: false', async () => {
    const store = open({ n: 0, m: 0 }, { optimistic: false });
    const history = undoHistory(store);
    store.set('m', 1);
    attempt(() => store.set('n', 1));
    history.undo();
    history.redo();
    await sleep();
    expect([savedState('demo'), history.undo(), store.snapshot()]).toEqual([
      { n: 0, m: 1 },
      true,
      { n: 0, m: 1 },
    ]);
  });
});
