import { Signal, signal, WritableSignal } from '@angular/core';
import { pathChanges, SignalStore, ValueStore } from 'ngx-signal-store';
import { Observable, of } from 'rxjs';
import { inApp, startApp } from '../../spec-support/app';

interface State {
  count: number;
  mode: 'a' | 'b';
  user?: { name: string; tags: string[] };
}

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** Compiles only if the value has exactly the type `T`. */
const typed =
  <T>() =>
  <V>(value: V, ...proof: Same<T, V> extends true ? [] : [never]) => [value, proof];

/** Never called: the build of the tests fails if one of these lines compiles. */
export function wrongCode(store: SignalStore<State>) {
  // @ts-expect-error A misspelt key
  store.set('cuont', 1);
  // @ts-expect-error A wrong value
  store.set('count', '1');
  // @ts-expect-error A required key
  store.set('count', undefined);
  // @ts-expect-error A required key
  store.setState({ count: undefined });
  // @ts-expect-error A required key
  store.setState(() => ({ count: undefined }));
  // @ts-expect-error A misspelt key
  store.setState({ count: 1, mdoe: 'a' });
  // @ts-expect-error A misspelt key
  store.setState(() => ({ cuont: 1 }));
  // @ts-expect-error A part of the state
  store.replaceState({ count: 1 });
  // @ts-expect-error A misspelt key
  store.select('cuont');
  // @ts-expect-error A misspelt path
  store.select('user', 'nmae');
  // @ts-expect-error A misspelt path
  store.slice('user').slice('tags', 'nope');
  // @ts-expect-error A wrong value
  store.slice('mode').set('c');
  // @ts-expect-error A selection is read-only
  store.select('count').set(1);
  // @ts-expect-error A wrong source
  store.connect('count', of('1'));
  // @ts-expect-error A wrong reducer
  store.connect('count', of('1'), (_, text) => text);
  // @ts-expect-error A wrong source
  store.connect(of({ count: '1' }));
  // @ts-expect-error A required key
  store.connect(of({ count: undefined }));
  // @ts-expect-error A misspelt path
  pathChanges(store, ['user', 'nmae']);
  // @ts-expect-error A misspelt key
  new SignalStore({ a: 1 }, { persist: { pick: ['b'] } });
  // @ts-expect-error A slice of another type
  new ValueStore<string>(store.slice('count'));
}

describe('types', () => {
  it('follow keys and paths', () => {
    startApp();
    const store = inApp(() => new SignalStore<State>({ count: 0, mode: 'a' }));
    typed<Signal<number>>()(store.select('count'));
    typed<Signal<string | undefined>>()(store.select('user', 'tags', 0));
    typed<Signal<boolean>>()(store.select((state) => state.count > 0));
    typed<Observable<string | undefined>>()(store.select$('user', 'name'));
    typed<string | undefined>()(store.slice('user').slice('name')());
    typed<ValueStore<number>>()(new ValueStore(store.slice('count')));
    const mode: WritableSignal<'a' | 'b'> = store.slice('mode');
    const base: ValueStore<State> = store;
    store.setState({ user: undefined });
    store.setState(({ mode }) => ({ mode: mode === 'a' ? 'b' : 'a' }));
    store.connect(signal({ count: 1 }));
    store.connect(of('xy'), (state, text) => ({ count: state.count + text.length }));
    expect([mode(), base.snapshot().count]).toEqual(['b', 3]);
  });

  it('work in a generic subclass', () => {
    class ListStore<T> extends SignalStore<{ items: T[]; busy: boolean }> {
      readonly items: Signal<T[]> = this.select('items');
      add(item: T) {
        this.setState(({ items }) => ({ items: [...items, item] }));
      }
    }
    startApp();
    const store = inApp(() => new ListStore<number>({ items: [], busy: false }));
    store.add(1);
    expect(store.items()).toEqual([1]);
  });
});
