import { FormControl } from '@angular/forms';
import { SignalStore } from 'ngx-signal-store';
import { codes, inApp, startApp } from '../../spec-support/app';
import { create } from '../../spec-support/prefs-store';

describe('the guard', () => {
  let errors: ReturnType<typeof startApp>;
  beforeEach(() => (errors = startApp()));

  it('throws on a change in place, also in what was written later', () => {
    const store = inApp(() => new SignalStore({ list: [{ n: 1 }] as { n?: number }[] }));
    store.set('list', [{ n: 2 }]);
    const { list } = store.snapshot();
    for (const mutate of [
      () => list.push({}),
      () => list.pop(),
      () => (list[0].n = 3),
      () => delete list[0].n,
      () => (store.initialState.list = []),
    ]) {
      expect(mutate).toThrowError(TypeError);
    }
    expect(Object.isExtensible(list[0])).toBeTrue();
  });

  it('leaves a FormControl, a typed array and a cycle working', () => {
    const cycle: Record<string, unknown> = {};
    cycle['self'] = cycle;
    const { control, bytes } = inApp(
      () => new SignalStore({ control: new FormControl('a'), bytes: new Uint8Array(1), cycle }),
    ).snapshot();
    control.setValue('b');
    bytes[0] = 7;
    expect([control.value, bytes[0], codes(errors)]).toEqual(['b', 7, []]);
  });

  it('is off by a global default, which a store can override', () => {
    startApp({ guard: false });
    expect(() => create().snapshot().count++).not.toThrow();
    expect(() => create({ guard: true }).snapshot().count++).toThrow();
  });
});
