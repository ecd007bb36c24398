import { startApp } from '../../spec-support/app';
import { Client, client, sync } from '../../spec-support/boards';

describe('bindYDoc, with concurrent edits,', () => {
  let errors: ReturnType<typeof startApp>;
  beforeEach(() => void (errors = startApp()));

  const MERGES: [string, (a: Client) => unknown, (b: Client) => unknown, RegExp][] = [
    [
      'different rows',
      (a) => a.cards.update(1, { text: 'A' }),
      (b) => b.cards.update(2, { text: 'B' }),
      /^A,B,c3$/,
    ],
    [
      'the same field',
      (a) => a.cards.update(1, { text: 'A' }),
      (b) => b.cards.update(1, { text: 'B' }),
      /^[AB],c2,c3$/,
    ],
    [
      'two adds',
      (a) => a.cards.add({ id: 4, text: 'A' }, { at: 1 }),
      (b) => b.cards.add({ id: 5, text: 'B' }, { at: 1 }),
      /^c1,(A,B|B,A),c2,c3$/,
    ],
    [
      'two adds of one id',
      (a) => a.cards.add({ id: 4, text: 'A' }),
      (b) => b.cards.add({ id: 4, text: 'B' }),
      /^c1,c2,c3,[AB]$/,
    ],
    [
      'a move and an edit',
      (a) => a.cards.move(3, 0),
      (b) => b.cards.update(3, { text: 'B' }),
      /^B,c1,c2$/,
    ],
    ['two moves', (a) => a.cards.move(3, 0), (b) => b.cards.move(1, 2), /^c3,c2,c1$/],
    [
      'a removal and an edit',
      (a) => a.cards.remove(2),
      (b) => b.cards.update(2, { text: 'B' }),
      /^c1,c3$/,
    ],
    ['a removal and a move', (a) => a.cards.remove(3), (b) => b.cards.move(3, 0), /^c1,c2$/],
  ];
  for (const [name, first, second, expected] of MERGES) {
    it(`merges ${name}, whichever client ranks higher`, () => {
      for (const ids of [
        [1, 2],
        [2, 1],
      ]) {
        const [a, b] = ids.map((id) => client(id));
        first(a);
        second(b);
        sync(a, b);
        sync(a, b);
        expect(a.texts()).toMatch(expected);
        expect([b.store.snapshot(), errors]).toEqual([a.store.snapshot(), []]);
      }
    });
  }

  it('keeps edits to different fields, and lets a replaced branch win over an edit inside it', () => {
    const [a, b] = [client(1), client(2)];
    a.cards.update(1, { done: true });
    a.store.set('meta', undefined);
    a.store.set('meta', { fresh: 1 });
    b.cards.update(1, { text: 'B' });
    b.store.slice('meta', 'b').set(1);
    sync(a, b);
    for (const { store, cards } of [a, b]) {
      expect([cards.item(1)(), store.snapshot().meta]).toEqual([
        { id: 1, text: 'B', done: true },
        { fresh: 1 },
      ]);
    }
  });

  it('keeps the order when row after row is put between the same two', () => {
    const [a, b] = [client(1), client(2)];
    for (let n = 0; n < 300; n++) a.cards.add({ id: `n${n}`, text: `${n}` }, { at: 1 + (n >> 1) });
    sync(a, b);
    expect(b.texts()).toBe(a.texts());
  });
});
