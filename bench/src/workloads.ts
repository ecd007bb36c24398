import {
  ApplicationRef,
  createComponent,
  createEnvironmentInjector,
  EnvironmentInjector,
  inject,
  Injector,
  runInInjectionContext,
  Type,
} from '@angular/core';
import { Contender, Flat, List, Row } from './contender';
import { Readers } from './readers';
import { InputList, LIST, ROWS, SelectorList } from './views';

/** Something to time. `step` gets 1, 2, 3 and so on; `did` says whether a step had its effect. */
export interface Trial {
  /** If a step is many writes, how many. The time is then given for one. */
  parts?: number;
  step(n: number): void | Promise<unknown>;
  did(n: number): boolean;
}

/** Sets up a trial in an injection context. Gives nothing for a contender that lacks the feature. */
export type Workload = (contender: Contender) => Trial | undefined;

/** Rows with number ids, or with text ids. */
export function makeRows(count: number, text = false, value = 0): Row[] {
  return Array.from({ length: count }, (_, at) => ({ id: text ? `row-${at}` : at, value }));
}

/** Scatters the steps over a list. */
export const pick = (n: number, count: number): number => (n * 7919) % count;

/** A value below a million that looks random. */
export const scatter = (n: number): number =>
  (Math.imul(n ^ (n >>> 7), 2654435761) >>> 0) % 1_000_000;

function flat(count: number): Flat {
  return JSON.parse(
    JSON.stringify(Object.fromEntries(Array.from({ length: count }, (_, at) => [`key${at}`, 0]))),
  );
}

function readAll<K>(keys: K[], select: (key: K) => () => unknown): Readers {
  const readers = new Readers();
  for (const key of keys) readers.add(select(key));
  return readers;
}

/** Writes one of `count` keys. */
export function keyWrite(how: 'set' | 'setState' | 'deep', count: number): Workload {
  return (contender) => {
    const initial = flat(count);
    const keys = Object.keys(initial);
    const store = how === 'deep' ? undefined : contender.keys?.(initial)();
    const target = store ?? contender.deep?.({ a: { b: { c: initial } } });
    if (!target) return undefined;
    const readers = readAll(keys, target.select);
    return {
      step(n) {
        if (how === 'setState') store?.setState({ [keys[n % count]]: n });
        else target.set(keys[n % count], n);
        readers.run();
      },
      did: (n) => readers.seen[n % count] === n,
    };
  };
}

/** Updates one row of a list that `create` makes. */
export function rowUpdate(count: number, text = false, create?: (rows: Row[]) => List): Workload {
  return (contender) => {
    const rows = makeRows(count, text);
    const list = (create ?? contender.list)(rows);
    const readers = readAll(rows, ({ id }) => list.select(id));
    return {
      step(n) {
        list.update(rows[pick(n, count)].id, n);
        readers.run();
      },
      did: (n) => (readers.seen[pick(n, count)] as Row).value === n,
    };
  };
}

/** Upserts one of 10,000 rows. */
export const rowUpsert: Workload = (contender) =>
  rowUpdate(10_000, false, (rows) => {
    const list = contender.list(rows);
    return { ...list, update: (id, value) => list.upsert({ id, value }) };
  })(contender);

/** Adds 3,000 rows to an empty list, one by one, and then reads the ids. */
export const addOneByOne: Workload = (contender) => {
  const parent = inject(EnvironmentInjector);
  let count = 0;
  return {
    step() {
      const injector = createEnvironmentInjector([], parent);
      const list = runInInjectionContext(injector, () => contender.list([]));
      for (let id = 0; id < 3000; id++) list.add({ id, value: 0 });
      count = list.ids().length;
      injector.destroy();
    },
    did: () => count === 3000,
  };
};

/** Changes the membership or order of 10,000 rows, whose ids have a reader too. */
export function listChange(how: 'add and remove' | 'move' | 'replace'): Workload {
  return (contender) => {
    const count = 10_000;
    const rows = makeRows(count);
    const list = contender.list(rows);
    if (how === 'move' && !list.move) return undefined;
    const readers = readAll(rows, ({ id }) => list.select(id));
    readers.add(list.ids);
    const ids = (): unknown[] => readers.seen[count] as unknown[];
    const writes: Record<typeof how, (n: number) => void> = {
      'add and remove': (n) =>
        n % 2 ? list.add({ id: count + n, value: 0 }) : list.remove(count + n - 1),
      move: (n) => list.move?.(pick(n, count), scatter(n) % count),
      replace: (n) => list.setAll(makeRows(count, false, n)),
    };
    const checks: Record<typeof how, Trial['did']> = {
      'add and remove': (n) => ids().length === count + (n % 2),
      move: (n) => ids()[scatter(n) % count] === pick(n, count),
      replace: (n) => readers.seen.slice(0, count).every((row) => (row as Row).value === n),
    };
    return { step: (n) => (writes[how](n), readers.run()), did: checks[how] };
  };
}

/** Updates one of 10,000 rendered rows, and runs change detection. */
export function rendered(how: 'selectors' | 'inputs'): Workload {
  return (contender) => {
    const count = 10_000;
    const store =
      how === 'selectors' ? contender.list(makeRows(count)) : contender.array?.(makeRows(count));
    if (!store) return undefined;
    const app = inject(ApplicationRef);
    const view = createComponent(('rows' in store ? InputList : SelectorList) as Type<unknown>, {
      environmentInjector: app.injector,
      elementInjector: Injector.create({
        providers: [
          'rows' in store
            ? { provide: ROWS, useValue: store.rows }
            : { provide: LIST, useValue: store },
        ],
      }),
    });
    const host: HTMLElement = view.location.nativeElement;
    // Layout costs every contender the same, and is not what is compared.
    host.hidden = true;
    document.body.append(host);
    app.attachView(view.hostView);
    app.tick();
    return {
      step(n) {
        store.update(pick(n, count), n);
        app.tick();
      },
      did: (n) => host.children[pick(n, count)].textContent === `${n}`,
    };
  };
}

/** Creates a store of ten keys in an injector of its own, reads one, and destroys the injector. */
export const lifeCycle: Workload = (contender) => {
  const create = contender.keys?.({ ...flat(10), key3: 1 });
  if (!create) return undefined;
  const parent = inject(EnvironmentInjector);
  let sum = 0;
  return {
    step() {
      const injector = createEnvironmentInjector([], parent);
      sum += runInInjectionContext(injector, create).select('key3')();
      injector.destroy();
    },
    did: (n) => sum === n,
  };
};

/** Makes 100 writes in one task to a saved store of 100 kB, and waits for the save. */
export const savedBurst: Workload = (contender) => {
  localStorage.clear();
  const store = contender.persisted?.({ n: 0, rows: makeRows(3700, true) });
  return (
    store && {
      async step(n) {
        for (let write = 99; write >= 0; write--) store.set(n * 100 - write);
      },
      did: (n) =>
        Object.values(localStorage).some(
          (text: string) => text.length > 100_000 && text.includes(`"n":${n * 100},`),
        ),
    }
  );
};
