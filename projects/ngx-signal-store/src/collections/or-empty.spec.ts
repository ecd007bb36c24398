import { ArrayStore, lens, SignalStore, ValueStore } from 'ngx-signal-store';
import { inApp, startApp } from '../../spec-support/app';

describe('a collection on a missing key', () => {
  const optional = () => inApp(() => new SignalStore<{ tags?: string[] | null }>({})).slice('tags');
  beforeEach(() => void startApp());

  it('is empty for a lens and for a store that is mounted on it, each time that the key is missing', () => {
    const slice = optional();
    const tags = new ArrayStore(slice);
    const text = lens(tags, { get: (list) => list.join(), set: (_, text) => text.split(',') });
    const { state } = new ValueStore<string[]>(tags);
    const shown = [undefined, ['a'], null, ['b'], undefined].map(
      (list) => (slice.set(list), [text(), state()]),
    );
    expect(shown).toEqual([
      ['', []],
      ['a', ['a']],
      ['', []],
      ['b', ['b']],
      ['', []],
    ]);
  });

  it('is empty for its own equal option and plugins', () => {
    const seen: string[][] = [];
    const tags = new ArrayStore(optional(), {
      equal: (a, b) => a.join() === b.join(),
      plugins: [{ onInit: (store) => seen.push(store.state()) }],
    });
    expect([seen, tags.push('a'), tags.state()]).toEqual([[[]], true, ['a']]);
  });
});
