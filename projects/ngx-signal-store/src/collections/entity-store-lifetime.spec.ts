import { signal } from '@angular/core';
import { EntityStore, SignalStore } from 'ngx-signal-store';
import { collected, inApp, inScope, startApp } from '../../spec-support/app';
import { create, Todo, todo } from '../../spec-support/todos';

describe('an EntityStore, when it or its rows end,', () => {
  beforeEach(() => startApp());

  /**
   * Runs some work, and gives references to the objects that it returns. The engine's own caches may
   * hold the last objects that the code has seen, so more of the same work follows, which is not counted.
   */
  function refsFrom(work: (id: number) => object[]) {
    const refs = Array.from({ length: 200 }, (_, id) => work(id).map((each) => new WeakRef(each)));
    for (let id = 200; id < 205; id++) work(id);
    return refs.flat();
  }

  it('holds no memory for rows that have come and gone', async () => {
    const store = create();
    const refs = refsFrom((id) => {
      store.add(todo(id));
      const row = inApp(() => new SignalStore(store.item(id)));
      const held = [row.state(), store.item(id), row];
      store.remove(id);
      store.item(id)();
      return held;
    });
    expect(await collected(refs)).toBe(refs.length);
    expect(store.count()).toBe(0);
  });

  it('lets go of cleared rows, and is let go of by a parent that outlives it', async () => {
    const parent = inApp(() => new SignalStore({ rows: [todo(1)] }));
    const store = create();
    const refs = refsFrom((at) => {
      const [row, id] = [todo(at), ({ id }: Todo) => id];
      store.add(row);
      inScope(() => new EntityStore(parent.slice('rows'), { id }).item(1)())[1]();
      return [row, id];
    });
    store.clear();
    expect(await collected(refs)).toBe(refs.length);
    expect([store.count(), parent.snapshot().rows.length]).toEqual([0, 1]);
  });

  it('does no work once it has ended, for any row of its parent that it was on', () => {
    const orders = inApp(() => new EntityStore([1, 2].map((id) => ({ id, lines: [todo(1)] }))));
    const order = signal(1);
    const id = jasmine.createSpy().and.callFake(({ id }: Todo) => id);
    const [line, destroy] = inScope(() =>
      new EntityStore<Todo>(new SignalStore(orders.item(order)).slice('lines'), { id }).item(1),
    );
    line();
    order.set(2);
    line();
    destroy();
    id.calls.reset();
    for (const at of [1, 2]) orders.update(at, { lines: [todo(1, 'new')] });
    expect(id).not.toHaveBeenCalled();
  });

  it('still reads after it has ended under a living parent', () => {
    const parent = inApp(() => new SignalStore({ rows: [todo(1)] }));
    const [item, destroy] = inScope(() => new EntityStore(parent.slice('rows')).item(1));
    item();
    destroy();
    expect(
      ['a', 'b'].map((title) => (parent.set('rows', [todo(1, title)]), item()?.title)),
    ).toEqual(['a', 'b']);
  });
});
