import { createEnvironmentInjector, EnvironmentInjector, inject } from '@angular/core';
import { EntityStore, persistenceOf } from 'ngx-signal-store';
import { Row } from './contender';
import { makeRows, pick, Trial } from './workloads';

const COUNT = 10_000;
const KEY = 'signal-store:rows';

/** Edits one of 10,000 rows, and saves them all in local storage. */
export function editAndSave(plain: boolean): Trial {
  localStorage.clear();
  const rows = makeRows(COUNT, true);
  const store = plain ? undefined : new EntityStore(rows, { name: 'rows', persist: 'local' });
  return {
    step(n) {
      const { id } = rows[pick(n, COUNT)];
      if (store) {
        store.update(id, { value: n });
        return persistenceOf(store).flush();
      }
      rows[pick(n, COUNT)] = { id, value: n };
      localStorage.setItem(KEY, JSON.stringify(rows));
      return Promise.resolve();
    },
    did: (n) => !!localStorage.getItem(KEY)?.includes(`"value":${n}}`),
  };
}

/** Loads 10,000 saved rows. */
export function load(plain: boolean): Trial {
  localStorage.clear();
  const parent = inject(EnvironmentInjector);
  const open = (use: (store: EntityStore<Row>) => unknown): void => {
    const injector = createEnvironmentInjector([], parent);
    use(new EntityStore<Row>([], { name: 'rows', persist: 'local', injector }));
    injector.destroy();
  };
  open((store) => store.setAll(makeRows(COUNT, true)));
  const text = localStorage.getItem(KEY) as string;
  let rows: Row[] = [];
  return {
    async step() {
      if (plain) rows = JSON.parse(text).state;
      else open((store) => (rows = store.state()));
    },
    did: () => rows.length === COUNT,
  };
}
