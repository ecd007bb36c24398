import '@angular/compiler';
import { JsonPipe } from '@angular/common';
import { Component, inject } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { Action, provideStore, Store } from '@ngrx/store';
import { provideStoreDevtools } from '@ngrx/store-devtools';
import { provideSignalStore, SignalStore } from 'ngx-signal-store';
import { provideNgrxBridge } from 'ngx-signal-store/ngrx';

const query = new URLSearchParams(location.search);
if (query.has('newer')) document.title = 'Another page';

class Counter extends SignalStore<{ n: number }> {
  add() {
    this.setState(({ n }) => ({ n: n + 1 }));
  }
  invert() {
    this.setState(({ n }) => ({ n: Number(12n / BigInt(n)) }));
  }
  double() {
    this.setState(({ n }) => ({ n: n * 2 }));
  }
}

/** Two stores and a few buttons. The query sets `maxAge` and `logOnly`, turns on the bridge, or plays a `newer` release. */
@Component({
  selector: 'app-root',
  imports: [JsonPipe],
  template: `
    <output>{{ counter.state().n }} {{ diary.state().days?.get(1)?.getTime() ?? 'none' }}</output>
    <samp>{{ clicks?.() | json }}</samp>
    <button (click)="counter.add()">add</button>
    <button (click)="counter.double()">double</button>
    <button (click)="counter.invert()">invert</button>
    <i>{{ diary.state().tags | json }}</i>
    <button (click)="note()">note</button>
    <button (click)="ngrx?.dispatch({ type: 'ngrx click' })">ngrx</button>
  `,
})
class App {
  readonly counter = new Counter({ n: 0 }, { name: 'counter' });
  readonly diary = new SignalStore<{ days?: Map<number, Date>; tags?: string[] }>(
    query.has('newer') ? { tags: ['new'] } : {},
    { name: 'diary' },
  );
  readonly ngrx = inject<Store<{ clicks: number }>>(Store, { optional: true });
  readonly clicks = this.ngrx?.selectSignal(({ clicks }) => clicks);

  note() {
    this.diary.set('days', new Map([[1, new Date(77)]]));
  }
}

const clicks = (state = 0, { type }: Action) => (type === 'ngrx click' ? state + 1 : state);
void bootstrapApplication(App, {
  providers: [
    provideSignalStore({
      devtools: { maxAge: Number(query.get('maxAge') ?? 50), logOnly: query.has('logOnly') },
    }),
    query.has('ngrx')
      ? [provideStore({ clicks }), provideStoreDevtools(), provideNgrxBridge()]
      : [],
  ],
});
