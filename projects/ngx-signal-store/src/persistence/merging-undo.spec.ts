import { undoHistory, withTabSync } from 'ngx-signal-store';
import { describeUnderBothProviders, sleep, startApp } from '../../spec-support/app';
import { openList, row } from '../../spec-support/merged-rows';
import { useEmptyStorage } from '../../spec-support/storage';

describeUnderBothProviders('merging between tabs, with undo,', [withTabSync()], () => {
  let errors: ReturnType<typeof startApp>;
  useEmptyStorage();
  beforeEach(() => (errors = startApp()));
  afterEach(() => expect(errors).toEqual([]));

  it("brings back a removed row, and keeps the other tab's edit", async () => {
    const [here, there] = [openList(), openList()];
    const history = undoHistory(here);
    here.remove(2);
    await sleep();
    there.update(3, { a: 1 });
    there.add(row(0), { at: 0 });
    await sleep();
    expect(history.undo()).toBeTrue();
    await sleep();
    expect(there.snapshot()).toEqual([row(0), row(1), row(2), row(3, 1)]);
  });

  it('never applies a step twice, and leaves an overwritten field alone', async () => {
    const [here, there] = [openList(), openList()];
    const history = undoHistory(here);
    here.update(1, ({ a }) => ({ a: a + 1, b: 1 }));
    await sleep();
    there.update([1, 2], { b: 7 });
    await sleep();
    history.undo();
    expect(here.item(1)()).toEqual(row(1, 0, 7));
    there.update(2, { a: 2 });
    await sleep();
    history.redo();
    expect(here.snapshot()).toEqual([row(1, 1, 7), row(2, 2, 7), row(3)]);
  });
});
