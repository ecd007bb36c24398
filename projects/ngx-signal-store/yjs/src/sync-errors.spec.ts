import * as Y from 'yjs';
import { codes, inApp, sleep, startApp, withCode } from '../../spec-support/app';
import { docOf, exchange } from '../../spec-support/docs';
import { client, open } from '../../spec-support/empty-boards';

describe('a bound store that cannot send or receive', () => {
  let errors: ReturnType<typeof startApp>;
  beforeEach(() => void (errors = startApp()));

  const deep = (levels: number) => Array.from({ length: levels }).reduce((inner) => ({ inner }), 1);
  function tangle() {
    const all: Record<number, unknown>[] = Array.from({ length: 12 }, () => ({}));
    all.forEach((each) => Object.assign(each, all));
    return all[0];
  }
  for (const [what, more] of Object.entries({
    '400 levels': () => deep(400),
    '298 levels': () => deep(298),
    'countless cycles': tangle,
  })) {
    it(`reports a field with ${what}, and sends the rest of its row`, () => {
      const [own, other] = [client(1), client(2)];
      own.cards.add({ id: 'a', text: 'kept', more: more() });
      exchange(own.doc, other.doc);
      expect([own.cards.ids(), other.cards.snapshot(), codes(errors)]).toEqual([
        ['a'],
        [{ id: 'a', text: 'kept', more: undefined }],
        ['unsavable'],
      ]);
    });
  }

  it('reports each edit that is not sent after an update listener has thrown', async () => {
    const { store, doc } = client(1);
    doc.once('update', () => {
      throw new Error('provider');
    });
    store.set('title', 'first');
    await sleep();
    errors.length = 0;
    for (const title of ['second', 'third']) await sleep().then(() => store.set('title', title));
    await sleep();
    expect([codes(errors), store.snapshot().title]).toEqual([
      ['bad-document', 'bad-document'],
      'third',
    ]);
  });

  it('takes in the rest of an update that has list content under its name', () => {
    const [own, other, stranger] = [client(1), client(2), docOf(3)];
    other.store.set('title', 'arrived');
    stranger.getArray('state').push(['item']);
    Y.applyUpdate(
      own.doc,
      Y.mergeUpdates([other.doc, stranger].map((doc) => Y.encodeStateAsUpdate(doc))),
    );
    expect([own.store.snapshot().title, codes(errors)]).toEqual(['arrived', ['bad-document']]);
  });

  it('refuses a document that is destroyed', () => {
    const doc = docOf(1);
    doc.destroy();
    expect(() => inApp(() => open(doc))).toThrowMatching(withCode('bad-argument'));
  });
});
