import { createEnvironmentInjector, EnvironmentInjector } from '@angular/core';
import { persistenceOf, ValueStore } from 'ngx-signal-store';
import { until } from '../../spec-support/app';
import { savedState, useEmptyStorage } from '../../spec-support/storage';
import { useTabs } from '../../spec-support/tabs';

describe('a remote app', () => {
  const { tab } = useTabs();
  useEmptyStorage();

  it("that is loaded as routes is saved and logged out by the shell's provider", async () => {
    const shell = await tab();
    const injector = createEnvironmentInjector([], shell.injector.get(EnvironmentInjector));
    const store = new ValueStore(0, { name: 'remote', persist: true, injector });
    store.setState(1);
    await persistenceOf(store).flush();
    expect(savedState('remote')).toBe(1);
    await shell.logOut();
    expect(store.snapshot()).toBe(0);
    injector.destroy();
  });

  it('that has its own provider is logged out by the shell with allTabs', async () => {
    const [shell, { injector }] = [await tab(), await tab()];
    const store = new ValueStore(0, { injector });
    store.setState(1);
    await shell.logOut(true);
    await until(() => !store.snapshot());
    expect(store.snapshot()).toBe(0);
  });
});
