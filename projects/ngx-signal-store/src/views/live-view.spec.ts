import { effect, signal } from '@angular/core';
import { ArrayStore, batch, EntityStore, liveView, SignalStore } from 'ngx-signal-store';
import {
  collected,
  inApp,
  sleep,
  startApp,
  tick,
  watchAll,
  withCode,
} from '../../spec-support/app';
import { rowsOf, storeOf, Todo } from '../../spec-support/due-todos';

const byDue = (a: Todo, b: Todo) => a.due - b.due;

describe('liveView', () => {
  beforeEach(() => void startApp());

  it('filters, sorts and pages, and counts and sums before paging', () => {
    const page = signal(0);
    const view = liveView(storeOf(10), {
      where: ({ id }) => id % 2,
      sort: byDue,
      offset: () => page() * 2,
      limit: 2,
    });
    expect([view.ids(), view.count(), view.sum(({ id }) => id)()]).toEqual([[3, 9], 5, 25]);
    page.set(2);
    expect(view.rows()).toEqual([{ id: 7, due: 9, owner: 'b' }]);
    page.set(-1);
    expect(view.ids()).toEqual([3, 9]);
  });

  it('follows a slice, a missing list, a list without ids, and custom ids', () => {
    const store = inApp(() => new SignalStore<{ list?: Todo[] }>({}));
    const view = liveView(store.slice('list'), { sort: byDue });
    expect(view.rows()).toEqual([]);
    store.set('list', rowsOf(3));
    expect(view.ids()).toEqual([0, 1, 2]);

    const words = inApp(() => new ArrayStore(['b', 'a', 'b']));
    const sorted = liveView(words, { sort: (a, b) => a.localeCompare(b) });
    sorted.rows();
    words.insertAt(1, 'a');
    expect(sorted.rows()).toEqual(['a', 'a', 'b', 'b']);
    expect(sorted.ids).toThrowMatching(withCode('bad-argument'));

    const users = inApp(() => new EntityStore([{ mail: 'x' }], { id: ({ mail }) => mail }));
    const mails: string[] = liveView(users).ids();
    expect(mails).toEqual(['x']);
  });

  it('says what a source is', () => {
    expect(() => liveView([] as never)).toThrowMatching(withCode('bad-argument'));
    expect(liveView(signal({}) as never).rows).toThrowMatching(withCode('bad-argument'));
  });

  it('follows a signal whose array is changed in place and then replaced', () => {
    const list = signal([3, 1]);
    const view = liveView(list, { sort: (a, b) => a - b });
    view.rows();
    list.update((items) => (items.push(2), [...items]));
    expect(view.rows()).toEqual([1, 2, 3]);
  });

  it('is lazy, and runs its callbacks for changed rows only, however they were written', () => {
    const parent = inApp(() => new SignalStore({ list: rowsOf(2000) }));
    const store = inApp(() => new EntityStore(parent.slice('list')));
    const seen: number[] = [];
    let comparisons = 0;
    const view = liveView(store, {
      where: ({ id }) => seen.push(id),
      sort: (a, b) => (comparisons++, byDue(a, b)),
    });
    const total = view.sum(({ id, due }) => (seen.push(id), due));
    const groups = view.groupBy(({ id, owner }) => (seen.push(id), owner));
    expect(seen).toEqual([]);
    const callsAfter = (write: () => unknown) => {
      seen.length = comparisons = 0;
      write();
      void [view.rows(), total(), groups.keys(), groups.get('a').rows()];
      return [...seen].sort();
    };
    callsAfter(() => undefined);

    expect(callsAfter(() => store.update(5, { due: 1 }))).toEqual([5, 5, 5]);
    expect(comparisons).toBeLessThan(60);
    expect(callsAfter(() => store.remove(6))).toEqual([]);
    expect(callsAfter(() => store.move(7, 1500))).toEqual([7, 7, 7]);
    expect(
      callsAfter(() =>
        batch(() => (store.remove(0), store.update(8, { due: 0 }), store.remove(1999))),
      ),
    ).toEqual([8, 8, 8]);
    const edit = (row: Todo) => (row.id === 9 ? { ...row, done: true } : row);
    expect(callsAfter(() => parent.set('list', store.snapshot().map(edit)))).toEqual([9, 9, 9]);
    for (let id = 3000; id < 3100; id++) {
      expect(callsAfter(() => store.add({ id, due: 1, owner: 'a' }, { at: 1 }))).toEqual([
        id,
        id,
        id,
      ]);
    }
    expect(view.rows()).toEqual([...store.snapshot()].sort(byDue));
  });

  for (const live of [false, true]) {
    it(`tracks a signal that is first read for a later row, ${live ? 'with' : 'without'} an effect`, async () => {
      const store = storeOf(50);
      const [showDone, weight, boost] = [signal(false), signal(0), signal(0)];
      const rank = ({ due, owner }: Todo) => (owner === 'boss' ? due + boost() : due);
      const view = liveView(store, {
        where: ({ done }) => !done || showDone(),
        sort: (a, b) => rank(a) - rank(b),
      });
      const total = view.sum(({ owner }) => (owner === 'boss' ? weight() : 0));
      let shown: unknown;
      const read = () => (shown = [view.count(), total(), view.ids()[0] === 2]);
      if (live) inApp(() => effect(read));
      const current = () => (live ? tick() : read(), shown);
      current();
      store.update(1, { done: true });
      store.update(2, { owner: 'boss' });
      // This many edits make the view merge what it has tracked.
      for (let n = 0; n < 2500; n++) {
        store.update(10 + (n % 30), { due: 100 + n });
        current();
        // Angular takes a hundred ticks in one turn for an endless loop.
        if (live && n % 40 === 0) await sleep();
      }
      expect(current()).toEqual([49, 0, false]);
      weight.set(5);
      expect(current()).toEqual([49, 5, false]);
      boost.set(-1000);
      expect(current()).toEqual([49, 5, true]);
      showDone.set(true);
      expect(current()).toEqual([50, 5, true]);
    });
  }

  it('notifies each signal only when its own value changes', () => {
    const store = storeOf(10);
    const view = liveView(store, { where: ({ done }) => !done, limit: 3 });
    const groups = view.groupBy(({ owner }) => owner);
    const signals = {
      ...view,
      sum: view.sum(({ due }) => due / 10),
      keys: groups.keys,
      a: groups.get('a').rows,
      b: groups.get('b').rows,
    };
    const names = ['rows', 'ids', 'count', 'sum', 'keys', 'a', 'b'] as const;
    const woken = watchAll(names.map((name) => signals[name]));
    const wokenBy = (write: () => unknown) => (write(), woken().map((at) => names[at]));
    expect(wokenBy(() => store.update(0, { done: false }))).toEqual(['rows', 'a']);
    expect(wokenBy(() => store.update(7, { due: 99 }))).toEqual(['sum', 'b']);
    expect(wokenBy(() => store.move(1, 0))).toEqual(['rows', 'ids', 'keys']);
    expect(wokenBy(() => store.update(8, { done: true }))).toEqual(['count', 'sum']);
    expect(wokenBy(() => store.update(8, { due: 1 }))).toEqual([]);
  });

  it('gives the same view for a group, before it has rows and after', () => {
    const store = storeOf(3);
    const groups = liveView(store).groupBy(({ owner }) => owner);
    const late = groups.get('z');
    expect(late.count()).toBe(0);
    store.update(0, { owner: 'z' });
    expect([groups.keys(), late.ids(), groups.get('a').rows()]).toEqual([['z', 'b', 'c'], [0], []]);
    expect(groups.get('z')).toBe(late);
  });

  it('sums without drift, and recovers from NaN, infinite and huge values', () => {
    const store = storeOf(4);
    const total = liveView(store).sum(({ due }) => due);
    for (const due of [NaN, Infinity, 1e300, 1e17, Number.MAX_VALUE, 0.1, 1e-300]) {
      store.update([0, 1], { due });
      expect(total()).toEqual(due + due + 3);
      store.update([0, 1], { due: 0 });
      expect(total()).toBe(3);
    }
    for (let n = 0; n < 3000; n++) {
      store.update(n % 2, { due: n * 0.1 });
      total();
    }
    store.update([0, 1], { due: 0.25 });
    expect(total()).toBe(3.5);
  });

  it('throws as computed does while a callback throws, and then recovers', () => {
    const strict = signal(true);
    const check = (row: Todo) => {
      if (row.due < 0 && strict()) throw new Error('negative');
      return row.due;
    };
    const readers = (store: EntityStore<Todo>) => [
      liveView(store, { where: (row) => check(row) < 99 }).count,
      liveView(store, { sort: (a, b) => check(a) - check(b) }).count,
      liveView(store).sum((row) => (check(row), 1)),
      liveView(store)
        .groupBy((row) => check(row) < 99)
        .get(true).count,
    ];
    const store = storeOf(5);
    for (const read of readers(store)) {
      expect(read()).toBe(5);
      for (const cure of [() => store.update(2, { due: 1 }), () => strict.set(false)]) {
        store.update(2, { due: -1 });
        expect(read).toThrowError('negative');
        cure();
        expect(read()).toBe(5);
      }
      store.update(2, { due: 1 });
      strict.set(true);
    }
  });

  it('equals a fresh sort again when a row that gave NaN has left', () => {
    const sort = (a: { n?: number }, b: { n?: number }) => b.n! - a.n!;
    const list = signal<{ n?: number }[]>([{ n: 1 }, {}, { n: 3 }]);
    const { rows } = liveView(list, { sort });
    rows();
    for (const n of [2, 0, 4]) {
      list.update((all) => [...all, { n }]);
      rows();
    }
    list.update((all) => all.filter((row) => 'n' in row));
    expect(rows().map(({ n }) => n)).toEqual([4, 3, 2, 1, 0]);
  });

  it('stays incremental when NaN is a tie between infinite values', () => {
    const list = signal(Array.from({ length: 1000 }, (_, n) => ({ n: n % 2 ? Infinity : n })));
    let calls = 0;
    const { rows } = liveView(list, { sort: (a, b) => (calls++, a.n - b.n) });
    rows();
    calls = 0;
    list.update((all) => [...all, { n: Infinity }]);
    expect(rows().length).toBe(1001);
    expect(calls).toBeLessThan(100);
  });

  it('loses no row to a comparison that gives NaN', () => {
    const store = storeOf(900);
    const view = liveView(store, { sort: byDue });
    for (let id = 0; id < 300; id++) {
      store.update(id, { due: id % 2 ? NaN : id });
      store.remove(899 - id);
      view.rows();
    }
    expect([...view.ids()].sort((a, b) => a - b)).toEqual(store.ids());
  });

  it('catches up after more edits than it remembers', () => {
    const store = storeOf(20);
    const view = liveView(store);
    const total = view.sum(({ due }) => due);
    total();
    for (let n = 0; n < 3000; n++) {
      store.update(n % 20, { due: n });
      view.count();
    }
    expect(total()).toBe(store.snapshot().reduce((sum, { due }) => sum + due, 0));
  });

  it('is collected while its store lives, and keeps no old list', async () => {
    const store = storeOf(20);
    const kept = liveView(store, { sort: byDue });
    const refs = [0, 1, 2].flatMap((id) => {
      const where = () => true;
      const list = store.snapshot();
      void [liveView(store, { where }).rows(), kept.rows()];
      store.update(id, { due: 99 });
      return id ? [new WeakRef(where), new WeakRef(list)] : [new WeakRef(where)];
    });
    kept.rows();
    expect(await collected(refs)).toBe(refs.length);
  });
});
