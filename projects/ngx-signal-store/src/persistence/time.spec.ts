import { memoryStorage, persistenceOf } from 'ngx-signal-store';
import { sleep, until } from '../../spec-support/app';
import { KEY } from '../../spec-support/persisted';
import { savedState, slowStorage, useEmptyStorage } from '../../spec-support/storage';
import { useTabs } from '../../spec-support/tabs';

const DEFAULTS = { rows: [] as { id: number }[] };
const add = (id: number) => (state: typeof DEFAULTS) => ({ rows: [...state.rows, { id }] });
const idsOf = ({ rows }: typeof DEFAULTS) => rows.map(({ id }) => id).sort();

describe('tabs and time', () => {
  const { tab } = useTabs();
  let shift: number;
  useEmptyStorage();
  beforeEach(() => {
    const { now } = Date;
    shift = 0;
    spyOn(Date, 'now').and.callFake(() => now() + shift);
  });

  it('keep what a closed tab saved while another stalled between its read and its save', async () => {
    const inner = memoryStorage();
    let resume: (() => void) | undefined;
    let stall = Promise.resolve();
    const getItem = async (key: string) => {
      const text = inner.getItem(key);
      await stall;
      return text as string;
    };
    const stalled = (await tab()).open(DEFAULTS, { storage: { ...inner, getItem, shared: true } });
    await persistenceOf(stalled).ready;
    stall = new Promise((resolve) => (resume = resolve));
    stalled.setState(add(1));
    await sleep();

    const other = await tab();
    other.open(DEFAULTS, { storage: inner }).setState(add(2));
    other.close();
    shift = 120_000;
    resume!();
    await persistenceOf(stalled).flush();
    expect(idsOf(savedState('demo', inner))).toEqual([1, 2]);
  });

  it("keep a frozen tab's write in pagehide, and all that was saved while it was frozen", async () => {
    const slow = slowStorage();
    const frozen = (await tab()).open(DEFAULTS, { storage: { ...slow.storage, shared: true } });
    await slow.drain();
    const awake = (await tab()).open(DEFAULTS, { storage: { ...slow.inner, shared: true } });
    for (const id of [1, 2, 3, 4, 5]) {
      awake.setState(add(id));
      await until(() => slow.waiting.length);
      await sleep();
      shift += 60_000;
    }

    frozen.setState(add(6));
    window.dispatchEvent(new Event('pagehide'));
    await sleep();
    // The page is gone before any read is answered.
    slow.waiting.find(({ kind }) => kind === 'set')!.pass();
    await until(() => savedState('demo', slow.inner).rows.length > 1);
    expect([awake.snapshot(), savedState('demo', slow.inner)].map(idsOf)).toEqual(
      Array(2).fill([1, 2, 3, 4, 5, 6]),
    );
  });

  for (const created of ['before', 'after']) {
    it(`keep a new tab's first row if the clock went back after a logout, for a store created ${created} it`, async () => {
      const first = await tab();
      let old = created === 'before' ? first.open(DEFAULTS) : undefined;
      old?.setState(add(1));
      await sleep();
      await first.logOut();
      old ??= first.open(DEFAULTS);
      await sleep(10);
      shift = -5000;
      const next = (await tab()).open(DEFAULTS);
      next.setState(add(2));
      await sleep();
      window.dispatchEvent(new StorageEvent('storage', { key: KEY }));
      await sleep();
      expect([old.snapshot(), next.snapshot(), savedState('demo')].map(idsOf)).toEqual([
        [2],
        [2],
        [2],
      ]);
    });
  }

  it('follow a logout although the clock went back since they opened', async () => {
    const [here, there] = [await tab(), await tab()];
    const store = there.open({ secret: '', n: 0 }, { pick: ['n'] });
    store.set('secret', 'private');
    await sleep(10);
    shift = -5000;
    await here.logOut();
    await until(() => !store.snapshot().secret);
    expect(store.snapshot()).toEqual({ secret: '', n: 0 });
  });
});
