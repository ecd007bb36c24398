import { SignalStore, storeEvent } from 'ngx-signal-store';
import { collect, inApp, inScope, startApp, withCode } from '../../spec-support/app';

describe('storeEvent', () => {
  beforeEach(() => startApp());

  it('reaches every connected store before any listener, and labels their writes', () => {
    const [added, a, b] = inApp(
      () =>
        [
          storeEvent<number>('added'),
          new SignalStore({ n: 0 }),
          new SignalStore({ n: 0 }),
        ] as const,
    );
    for (const store of [a, b]) store.connect('n', added, ({ n }, by) => n + by);
    const heard: unknown[] = [];
    a.changes$.subscribe(({ action }) => heard.push(action, b.snapshot().n));
    added.emit(2);
    expect(heard).toEqual(['added', 2]);
  });

  it('needs an injection context, and ends with it', () => {
    expect(() => storeEvent('a')).toThrowMatching(withCode('no-injector'));
    const [event, destroy] = inScope(() => storeEvent('a'));
    const values = collect(event);
    event.emit();
    destroy();
    event.emit();
    expect(values.length).toBe(1);
  });
});
