import { Signal, signal, WritableSignal } from '@angular/core';
import { form } from '@angular/forms/signals';
import {
  ArrayStore,
  EntityStore,
  linkKey,
  liveView,
  pathChanges,
  ReadonlyStore,
  RecordStore,
  SignalStore,
  ValueStore,
} from 'ngx-signal-store';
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

interface Row {
  id: number;
  name: string;
  note?: string;
}

class Rows extends EntityStore<Row> {
  readonly first = this.select((rows) => rows[0]);
  rename(id: number, name: string) {
    this.update(id, { name });
  }
}

class Counter extends SignalStore<State> {
  add() {
    this.setState(({ count }) => ({ count: count + 1 }));
  }
}

/** Never called either. */
export function wrongCollections(
  rows: Rows,
  store: SignalStore<State>,
  loose: { name: string | undefined },
) {
  // @ts-expect-error A required key
  rows.update(1, { name: undefined });
  // @ts-expect-error A required key
  rows.update(1, loose);
  // @ts-expect-error A wrong value
  rows.update(1, { note: 1 });
  // @ts-expect-error A misspelt key
  rows.update(1, { name: '', nmae: '' });
  // @ts-expect-error An id of another type
  rows.remove('1');
  // @ts-expect-error A slice that holds no list
  new ArrayStore(store.slice('user'));
  // @ts-expect-error A wrong value
  linkKey(store, 'count', { source: ({ mode }) => mode, value: (mode) => mode });
}

/** Never called either. */
export function readOnly(
  rows: ReadonlyStore<Rows>,
  counter: ReadonlyStore<Counter>,
  list: ReadonlyStore<ArrayStore<number>>,
  record: ReadonlyStore<RecordStore<number>>,
) {
  rows.rename(1, rows.first().name + rows.item(1)()?.name + liveView(rows).ids()[0].toFixed());
  counter.add();
  typed<Signal<number>>()(counter.select('count'));
  typed<Signal<string[]>>()(record.keys);
  // @ts-expect-error It is read-only
  rows.add({ id: 1, name: '' });
  // @ts-expect-error It is read-only
  rows.item(1).set(undefined);
  // @ts-expect-error It is read-only
  counter.setState({ count: 1 });
  // @ts-expect-error It is read-only
  counter.slice('count');
  // @ts-expect-error It is read-only
  list.push(1);
  // @ts-expect-error It is read-only
  record.setItem('a', 1);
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

  it('take a Partial, a readonly list, and the id of a generic row', () => {
    class Repository<T extends { id: string }> extends EntityStore<T> {
      edit(row: T, changes: Partial<T>) {
        this.update(row.id, changes);
      }
      drop(row: T) {
        this.remove(row.id);
      }
    }
    startApp();
    const initial: readonly { id: string; n: number }[] = [
      { id: 'a', n: 0 },
      { id: 'b', n: 0 },
    ];
    const repository = inApp(() => new Repository(initial));
    repository.edit(initial[0], { n: 1 });
    repository.drop(initial[1]);
    const changes: Partial<State> = { count: 2 };
    const store = inApp(() => new Counter({ count: 0, mode: 'a' }));
    store.setState(changes);
    store.setState(() => changes);
    store.setState({ ...changes, mode: 'a' });
    const updater: Parameters<typeof store.setState>[0] = (state: State) => state;
    store.setState(updater);
    const some: { mode?: 'a' | 'b' } = { mode: 'b' };
    store.setState(some);
    const readable: [ReadonlyStore<Counter>, ReadonlyStore<typeof repository>] = [
      store,
      repository,
    ];
    expect(readable.map((each): unknown => each.snapshot())).toEqual([
      { count: 2, mode: 'b' },
      [{ id: 'a', n: 1 }],
    ]);
  });

  it('let a collection be mounted on an optional key, where it is empty until written', () => {
    startApp();
    const store = inApp(
      () =>
        new SignalStore<{ rows?: Row[]; tags?: string[] | null; sums?: Record<string, number> }>(
          {},
        ),
    );
    const [rows, tags, sums] = [
      new EntityStore(store.slice('rows')),
      new ArrayStore(store.slice('tags')),
      new RecordStore(store.slice('sums')),
    ] as const;
    typed<Signal<Row[]>>()(rows.state);
    typed<Signal<number[]>>()(sums.values);
    expect([rows.state(), tags.snapshot(), sums.state(), rows.remove(1), store.snapshot()]).toEqual(
      [[], [], {}, false, {}],
    );
    rows.upsert({ id: 1, name: 'a', note: 'gone' });
    rows.upsert({ id: 1, name: 'b' }, { replace: true });
    tags.setState((list) => [...list, 'a']);
    sums.setItem('a', 1);
    expect(store.snapshot()).toEqual({ rows: [{ id: 1, name: 'b' }], tags: ['a'], sums: { a: 1 } });
  });

  it('let Signal Forms work on a whole store', () => {
    startApp();
    const store = inApp(() => new SignalStore({ name: '' }));
    inApp(() => form(store.slice()))
      .name()
      .value.set('Ada');
    expect(store.snapshot()).toEqual({ name: 'Ada' });
  });
});
