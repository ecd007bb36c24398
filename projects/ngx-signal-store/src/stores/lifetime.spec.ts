import { Component, Injector, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { SignalStore } from 'ngx-signal-store';
import { collect, inScope, startApp, withCode } from '../../spec-support/app';
import { create } from '../../spec-support/prefs-store';

describe('a store, over its lifetime,', () => {
  beforeEach(() => startApp());

  it('needs an injection context or an injector', () => {
    expect(() => new SignalStore({})).toThrowMatching(withCode('no-injector'));
    expect(new SignalStore({ a: 1 }, { injector: TestBed.inject(Injector) }).select('a')()).toBe(1);
  });

  it('ends with its injector: it still reads, completes, and refuses writes', () => {
    const [store, destroy] = inScope(() => new SignalStore({ a: 1 }));
    const complete = jasmine.createSpy();
    for (const source of [store.state$, store.changes$, store.select$('a')]) {
      (source as typeof store.state$).subscribe({ complete });
    }
    destroy();
    store.slice('a').set(3);
    expect([store.set('a', 2), store.select('a')(), complete.calls.count()]).toEqual([false, 1, 3]);
    expect(collect(store.state$)).toEqual([{ a: 1 }]);
  });

  it('is released although a component that extends it defines ngOnDestroy', () => {
    @Component({ template: '{{ state().a }}' })
    class Host extends SignalStore<{ a: number }> {
      destroyed = false;
      constructor() {
        super({ a: 1 });
      }
      // eslint-disable-next-line @angular-eslint/use-lifecycle-interface
      ngOnDestroy() {
        this.destroyed = true;
      }
    }
    const fixture = TestBed.createComponent(Host);
    fixture.componentInstance.set('a', 2);
    fixture.detectChanges();
    fixture.destroy();
    expect([
      fixture.nativeElement.textContent,
      fixture.componentInstance.destroyed,
      fixture.componentInstance.set('a', 3),
    ]).toEqual(['2', true, false]);
  });

  it('calls no member that a subclass overrides', () => {
    const store = create();
    const slice = store.slice('count');
    const spies = (['set', 'setState', 'replaceState', 'snapshot', 'select'] as const).map((name) =>
      spyOn(store, name),
    );
    slice.set(1);
    store.connect('count', signal(2));
    store.connect(signal({ count: 3 }));
    expect([slice(), store.restartState()]).toEqual([3, true]);
    expect(spies.filter((spy) => spy.calls.any())).toEqual([]);
    expect(Object.keys(create())).toEqual([]);
  });

  it('works in memory without the provider, and warns if it asked to be saved', () => {
    startApp(null);
    const warn = spyOn(console, 'warn');
    expect(create({ name: 'a', persist: 'local' }).set('count', 1)).toBeTrue();
    expect(warn).toHaveBeenCalledOnceWith(jasmine.stringContaining('provideSignalStore'));
  });
});
