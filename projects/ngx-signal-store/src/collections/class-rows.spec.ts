import { EntityStore } from 'ngx-signal-store';
import { inApp, startApp, withCode } from '../../spec-support/app';

describe('an EntityStore with class instances as rows', () => {
  beforeEach(() => startApp());

  const secrets = new WeakMap<object, number>();
  class Plain {
    id = 1;
    title = 'a';
    get shout() {
      return this.title.toUpperCase();
    }
  }
  class Private extends Plain {
    readonly #price = 5;
    price() {
      return this.#price;
    }
  }
  class Hidden extends Plain {
    constructor() {
      super();
      secrets.set(this, 5);
    }
    get price() {
      return secrets.get(this);
    }
  }
  class OwnAccessor extends Plain {
    constructor() {
      super();
      Object.defineProperty(this, 'size', { get: () => this.title.length, enumerable: true });
    }
  }

  it('keeps the getters of one that can be copied', () => {
    const store = inApp(() => new EntityStore([new Plain()]));
    store.update(1, { title: 'b' });
    expect(store.item(1)()?.shout).toBe('B');
  });

  it('updates one with a static #private, and refuses a change that a setter would have to make', () => {
    class Counted extends Plain {
      static #count = 0;
      static next() {
        return ++this.#count;
      }
      get name() {
        return this.title;
      }
      set name(name: string) {
        this.title = name;
      }
    }
    const store = inApp(() => new EntityStore([new Counted()]));
    expect(store.update(1, { title: 'b' })).toBeTrue();
    expect(() => store.update(1, { name: 'c' })).toThrowMatching(withCode('bad-argument'));
  });

  for (const Row of [Private, Hidden, OwnAccessor]) {
    it(`refuses to change a field of a ${Row.name}, but replaces it`, () => {
      const [row, next] = [new Row(), new Row()];
      const store = inApp(() => new EntityStore<Plain>([row]));
      for (const write of [
        () => store.update(1, { title: 'b' }),
        () => store.upsert(Object.assign(new Row(), { title: 'b' })),
        () => store.item(1).slice('title').set('b'),
      ]) {
        expect(write).toThrowMatching(withCode('bad-argument'));
      }
      expect(store.item(1)()).toBe(row);
      store.upsert(next, { replace: true });
      expect(store.item(1)()).toBe(next);
    });
  }
});
