import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { SignalStore, StoreRegistry, task } from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import { firstValueFrom, Subject } from 'rxjs';
import { inScope, startApp } from '../../spec-support/app';
import { client, sync } from '../../spec-support/boards';
import { docOf, exchange } from '../../spec-support/docs';
import { useTabs } from '../../spec-support/tabs';

describe('bindYDoc, when its store, row or document ends,', () => {
  beforeEach(() => void startApp());

  it('disconnects at a logout, with its injector and with the document, and changes nothing there', async () => {
    const [a, b] = [client(1), client(2, {}, { keepOnLogout: true })];
    a.cards.remove(1);
    await TestBed.inject(StoreRegistry).restartAll();
    a.store.set('title', 'Next user');
    b.cards.remove(2);
    sync(a, b);
    expect([a.texts(), b.texts(), b.store.snapshot().title]).toEqual(['c1,c2,c3', 'c3', '']);
    const doc = docOf(3);
    inScope(() => bindYDoc(a.store, doc))[1]();
    a.cards.remove(3);
    expect([...doc.getMap('state').keys()]).toEqual(['layout:1', '["","title"]']);
    b.doc.destroy();
    expect(() => bindYDoc(b.store, docOf(4))).not.toThrow();
  });

  it("sends nothing of the next row when a row's store follows a signal", () => {
    const { cards, binding } = client(1);
    binding.disconnect();
    const [id, doc] = [signal(1), docOf(2)];
    bindYDoc(cards.item(id), doc);
    id.set(2);
    cards.update(2, { done: true });
    expect(doc.getMap('state').size).toBe(0);
  });
});

describe('bindYDoc, at a logout in another tab,', () => {
  const { tab } = useTabs();

  for (const edit of ['waits', 'is open']) {
    it(`does not send an edit that ${edit} in the next user's name`, async () => {
      startApp();
      const home = client(9, {}, { keepOnLogout: true });
      home.store.set('title', 'Home');
      const [one, { injector }] = [await tab(), await tab()];
      const store = new SignalStore({ title: '' }, { injector });
      const join = (id: number) => {
        const doc = docOf(id);
        const binding = bindYDoc(store, doc);
        exchange(doc, home.doc);
        return binding;
      };
      let binding = join(1);
      const reply = new Subject<void>();
      void task(() => reply, { injector, optimistic: () => store.set('title', 'Last user') })();
      const succeed = () => (reply.next(), reply.complete());
      if (edit === 'waits') {
        binding.disconnect();
        binding = bindYDoc(store, docOf(2));
        succeed();
      }
      const loggedOut = firstValueFrom(injector.get(StoreRegistry).loggedOut$);
      await one.logOut(false);
      await loggedOut;
      binding.disconnect();
      store.restartState();
      succeed();
      join(3);
      expect([store.snapshot().title, home.store.snapshot().title]).toEqual(['Home', 'Home']);
    });
  }
});
