import { Component, input, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { EntityStore, SignalStore } from 'ngx-signal-store';
import { collect, inApp, startApp, tick } from '../../spec-support/app';
import { create, todo } from '../../spec-support/todos';

describe('a per-row store', () => {
  beforeEach(() => startApp());

  it('keeps its last value and refuses writes while its row is gone, then follows it again', () => {
    const list = create(1, 2);
    const [row, unread] = [new SignalStore(list.item(1)), new SignalStore(list.item(2))];
    const title = row.select('title');
    const [titles, changes] = [collect(row.select$('title')), collect(row.changes$)];
    list.update([1, 2], { title: 'last' });
    list.clear();
    expect([title(), unread.snapshot().title, row.set('title', 'x'), list.count()]).toEqual([
      'last',
      'last',
      false,
      0,
    ]);
    list.add(todo(1, 'back'));
    expect([title(), titles, changes.length]).toEqual(['back', ['', 'last', 'back'], 2]);
  });

  it('resets to its value when first read', () => {
    const list = create();
    list.add(todo(1, 'first'));
    const row = new SignalStore(list.item(1));
    row.set('title', 'edited');
    row.resetState();
    expect([row.snapshot(), row.initialState]).toEqual([todo(1, 'first'), todo(1, 'first')]);
  });

  it('follows a signal of an id, also as an observable', () => {
    const list = inApp(() => new EntityStore([todo(1, 'a'), todo(2, 'b')]));
    const id = signal(1);
    const row = new SignalStore(list.item(id));
    const titles = collect(row.select$('title'));
    id.set(2);
    tick();
    row.set('title', 'c');
    expect([titles, row.firstState.title, list.item(1)()?.title]).toEqual([
      ['a', 'b', 'c'],
      'b',
      'a',
    ]);
  });

  it('can be mounted on a required input', () => {
    const list = inApp(() => new EntityStore([todo(1, 'a')]));
    @Component({ template: '{{ title() }}' })
    class Item {
      readonly id = input.required<number>();
      readonly row = new SignalStore(list.item(this.id), { plugins: [{}] });
      readonly title = this.row.select('title');
    }
    const fixture = TestBed.createComponent(Item);
    list.update(1, { title: 'b' });
    fixture.componentRef.setInput('id', 1);
    fixture.detectChanges();
    expect(fixture.nativeElement.textContent).toBe('b');
  });
});
