import { Component, Injector, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { EntityStore, SignalStore } from 'ngx-signal-store';
import { startApp } from '../../spec-support/app';

@Component({ template: '{{ note() }} {{ city() }} {{ first()?.id }} {{ chosen()?.id }}' })
class Cart {
  readonly store = new SignalStore(
    { note: '', address: { city: '' }, lines: [{ id: 1 }, { id: 2 }] },
    { name: 'cart' },
  );
  readonly lines = new EntityStore(this.store.slice('lines'));
  readonly note = this.store.select('note');
  readonly city = this.store.slice('address', 'city');
  readonly first = this.lines.item(1);
  readonly chosen = this.lines.item(signal(2));
}

/** What Angular DevTools calls for its signal graph. */
declare const ng: { ɵgetSignalGraph(injector: Injector): { nodes: { label?: string }[] } };

it('Angular DevTools shows the signals of keys, paths and rows by name', () => {
  startApp();
  const fixture = TestBed.createComponent(Cart);
  fixture.detectChanges();
  const { nodes } = ng.ɵgetSignalGraph(fixture.debugElement.injector);
  const names = nodes.flatMap(({ label }) => (label?.startsWith('cart') ? label : []));
  expect([...new Set(names)].sort()).toEqual([
    'cart.address.city',
    'cart.lines.*',
    'cart.lines.1',
    'cart.lines.2',
    'cart.note',
  ]);
});
