import { SignalStore } from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import { codes, inApp, startApp } from '../../spec-support/app';
import { client, DEFAULTS, sync } from '../../spec-support/boards';
import { docOf, exchange } from '../../spec-support/docs';

describe('bindYDoc, with malformed data,', () => {
  let errors: ReturnType<typeof startApp>;
  beforeEach(() => void (errors = startApp()));

  const MALFORMED: [string, unknown][] = [
    ['junk', '{}'],
    ['5', '{}'],
    ['["", "title"]', '{"value":"Alias"}'],
    ['["",{}]', '{}'],
    ['["",null]', '{"at":[1]}'],
    [JSON.stringify(['', ...Array(5000).fill('a')]), '{"value":1}'],
    ['[""]', '{"value":null}'],
    ['["",5]', '{"value":1}'],
    ['["","title"]', 42],
    ['["","title"]', '{"value":'],
    ['["","title"]', '{"value":{"$":"Unknown"}}'],
    ['["","title"]', `{"value":${'['.repeat(20_000)}${']'.repeat(20_000)}}`],
    ['["","cards"]', '{"value":42}'],
    ['["","cards",9]', '{"value":null}'],
    ['["","cards",9]', '{"value":{"id":1}}'],
    ['["","cards",1,"id"]', '{"value":2}'],
    ['["","cards",1,"id"]', '{}'],
    ['["","cards",1,null]', '{"at":["x"]}'],
  ];
  it('reports each malformed entry once, and syncs the rest', () => {
    for (const [key, text] of MALFORMED) {
      errors = startApp();
      const [a, rogue] = [client(1), docOf(2)];
      rogue.getMap('state').set(key, text);
      rogue.getMap('state').set('["","cards",2,"text"]', '{"value":"Fine"}');
      exchange(a.doc, rogue);
      a.cards.add({ id: 4, text: 'c4' });
      a.cards.update(1, { text: 'c1!' });
      expect([
        a.texts(),
        a.store.snapshot().title,
        Object.keys(a.store.snapshot()).length,
        codes(errors),
      ])
        .withContext(key.slice(0, 40))
        .toEqual(['c1!,Fine,c3,c4', '', 3, ['bad-document']]);
    }
  });

  it('keeps __proto__ as data', () => {
    const a = client(1);
    a.map.set('["","meta","__proto__"]', '{"value":{"admin":true},"id":"x"}');
    a.map.set('["x","meta","__proto__","root"]', '{"value":true}');
    const { meta } = a.store.snapshot();
    expect([JSON.stringify(meta), meta?.['admin'], 'root' in {}]).toEqual([
      '{"a":0,"__proto__":{"admin":true,"root":true}}',
      undefined,
      false,
    ]);
  });

  it('neither reads nor writes a document with an unknown layout', () => {
    const a = client(1);
    a.doc.transact(() => (a.map.set('layout:2', ''), a.map.set('["","title"]', '{"value":"X"}')));
    a.cards.remove(1);
    const late = inApp(() => new SignalStore(DEFAULTS));
    late.set('title', 'Local');
    bindYDoc(late, a.doc);
    expect([a.store.snapshot().title, late.snapshot().title, a.map.size, codes(errors)]).toEqual([
      '',
      'Local',
      2,
      ['newer-data', 'newer-data'],
    ]);
  });

  it('reports a value that has no JSON form, and sends the rest of its row', () => {
    const [a, b] = [client(1), client(2)];
    a.cards.add({ id: 4, text: 'c4', due: (() => 0) as never });
    sync(a, b);
    expect([b.texts(), codes(errors)]).toEqual(['c1,c2,c3,c4', ['unsavable']]);
  });
});
