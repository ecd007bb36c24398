import { Injectable, Signal, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { FormControl } from '@angular/forms';
import {
  draftOf,
  EntityStore,
  lens,
  linkKey,
  memoryStorage,
  pathChanges,
  persistenceOf,
  ProtectedStore,
  ReadonlyStore,
  SignalStore,
  undoHistory,
} from 'ngx-signal-store';
import { bindForm } from 'ngx-signal-store/forms';
import { mutate } from 'ngx-signal-store/immer';
import { bindQueryParams } from 'ngx-signal-store/router';
import { recordChanges, unprotected } from 'ngx-signal-store/testing';
import { bindYDoc } from 'ngx-signal-store/yjs';
import { of } from 'rxjs';
import type { Doc } from 'yjs';
import { collect, startApp } from '../../spec-support/app';

interface Line {
  id: number;
  count: number;
}

interface Cart {
  lines: Line[];
  note: string;
  address?: { city: string };
}

@Injectable({ providedIn: 'root' })
class CartStore extends ProtectedStore<Cart> {
  readonly note = this.slice('note');
  readonly #lines = new EntityStore(this.slice('lines'));
  readonly lines: ReadonlyStore<EntityStore<Line>> = this.#lines;
  readonly history = undoHistory(this.slice());

  constructor() {
    super({ lines: [], note: '' }, { name: 'cart', persist: { storage: memoryStorage() } });
  }

  add(id: number) {
    this.#lines.add({ id, count: 1 });
  }

  protected override restartState(): boolean {
    this.history.clear();
    return super.restartState();
  }

  /** Never called. The class can do all that a `SignalStore` can, with the same checks. */
  writes(changes: Partial<Cart>, doc: Doc) {
    const { set, setState, replaceState, resetState, connect, slice } = this;
    const same: Pick<
      SignalStore<Cart>,
      'set' | 'setState' | 'replaceState' | 'resetState' | 'connect' | 'slice'
    > = { set, setState, replaceState, resetState, connect, slice };
    this.setState(changes);
    this.setState(({ note }) => ({ note: `${note}!` }));
    this.slice('address', 'city').set('Oslo');
    this.connect('note', of(1), ({ note }, more) => note + more);
    this.connect(signal({ note: '' }));
    mutate(this.slice(), (cart) => void cart.lines.pop());
    linkKey(this.slice(), 'note', { source: ({ lines }) => lines.length, value: () => '' });
    undoHistory(this.slice(), { pick: ['lines'] });
    bindQueryParams(this.slice(), { note: 'string' });
    bindYDoc(this.slice(), doc, { omit: ['note'] });
    pathChanges(this.slice(), ['lines', '*']);
    lens(this.slice(), { get: ({ note }) => note, set: (cart, note) => ({ ...cart, note }) });
    // @ts-expect-error A misspelt key
    linkKey(this.slice(), 'ntoe', { source: () => 1, value: () => '' });
    // @ts-expect-error A misspelt key
    undoHistory(this.slice(), { pick: ['ntoe'] });
    // @ts-expect-error A misspelt key
    this.set('ntoe', '');
    // @ts-expect-error A required key
    this.setState({ note: undefined });
    // @ts-expect-error A wrong source
    this.connect('note', of(1));
    return same;
  }
}

/** Never called: the build of the tests fails if one of these lines compiles. */
export function wrongCode(cart: CartStore, doc: Doc) {
  // @ts-expect-error Protected
  cart.set('note', '');
  // @ts-expect-error Protected
  cart.setState({ note: '' });
  // @ts-expect-error Protected
  cart.replaceState({ lines: [], note: '' });
  // @ts-expect-error Protected
  cart.restartState();
  // @ts-expect-error Protected
  cart.resetState();
  // @ts-expect-error Protected
  cart.connect('note', of(''));
  // @ts-expect-error Protected
  cart.slice('lines');
  // @ts-expect-error Read-only
  cart.lines.remove(1);
  // @ts-expect-error It writes
  mutate(cart, () => undefined);
  // @ts-expect-error It writes
  bindForm(cart, new FormControl());
  // @ts-expect-error It writes
  undoHistory(cart);
  // @ts-expect-error It writes
  draftOf(cart);
  // @ts-expect-error It writes
  lens(cart, { get: (all) => all, set: (all) => all });
  // @ts-expect-error It writes
  linkKey<Cart, 'note', 1>(cart, 'note', { source: () => 1, value: () => '' });
  // @ts-expect-error It writes
  bindQueryParams<Cart>(cart, {});
  // @ts-expect-error It writes
  bindYDoc(cart, doc);
  // @ts-expect-error A mounted store writes
  new SignalStore<Cart>(cart);
  // @ts-expect-error A misspelt path
  pathChanges(cart, ['ntoe']);
  // @ts-expect-error A misspelt key
  unprotected(cart).set('ntoe', '');
  // @ts-expect-error It is not writable
  return cart satisfies SignalStore<Cart>;
}

/** Fails to compile if `SignalStore` gains a member that `ProtectedStore` lacks. */
export const UNLISTED: Record<
  Exclude<
    keyof SignalStore<Cart> & string,
    | keyof ProtectedStore<Cart>
    | 'set'
    | 'setState'
    | 'replaceState'
    | 'restartState'
    | 'resetState'
    | 'connect'
    | 'slice'
  >,
  never
> = {};

describe('a ProtectedStore', () => {
  let cart: CartStore;
  beforeEach(() => {
    startApp();
    cart = TestBed.inject(CartStore);
  });

  it('is a SignalStore that its own members write to', () => {
    const city: Signal<string | undefined> = cart.select('address', 'city');
    cart.add(1);
    cart.note.set('Ring twice');
    cart.history.undo();
    expect([cart.lines.ids(), cart.snapshot().note, city()]).toEqual([[1], '', undefined]);
    expect(cart instanceof SignalStore).toBeTrue();
  });

  it('is accepted by the functions that only read', () => {
    const changes = recordChanges(cart);
    const counts = collect(pathChanges(cart, ['lines', '*', 'count']));
    cart.add(1);
    expect(changes.map(({ state }) => state.lines.length)).toEqual([1]);
    expect(counts.map(({ value }) => value satisfies number | undefined)).toEqual([1]);
    expect(persistenceOf(cart).status()).toBe('ready');
  });

  it('can be written to by a test', () => {
    unprotected(cart).set('note', 'From a test');
    expect(cart.note()).toBe('From a test');
  });
});
