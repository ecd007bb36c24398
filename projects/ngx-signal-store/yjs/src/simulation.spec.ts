import fc from 'fast-check';
import { EntityStore, ValueStore } from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import * as Y from 'yjs';
import { inApp, startApp } from '../../spec-support/app';
import { docOf, exchange } from '../../spec-support/docs';
import {
  ACTION,
  checkEqual,
  Oracle,
  Row,
  ROWS,
  simulate,
  SIMULATION_TIMEOUT,
  User,
  withTabs,
} from '../../spec-support/simulation';

describe('clients of one document that edit at random', () => {
  const cases = fc.record({
    count: fc.integer({ min: 2, max: 4 }),
    sorted: fc.boolean(),
    actions: fc.array(ACTION, { maxLength: 40, size: 'max' }),
  });

  it(
    'agree and lose no edit, with updates delayed, duplicated and reordered',
    () =>
      simulate(cases, ({ count, sorted, actions }) =>
        withTabs('slow', count + 1, async (_, injectors, errors) => {
          const oracle = new Oracle();
          const sort = sorted ? (a: Row, b: Row) => (a.shared ?? 0) - (b.shared ?? 0) : undefined;
          const docs = injectors.slice(1).map((_, tab) => docOf(tab + 1));
          const join = (doc: Y.Doc, tab: number) => {
            const list = new EntityStore<Row>(ROWS, { sort, injector: injectors[tab] });
            bindYDoc(list, doc);
            return list;
          };
          const users = docs.map(
            (doc, tab) => new User(tab, join(doc, tab), oracle, injectors[tab]),
          );
          const underWay: [Y.Doc, Uint8Array][] = [];
          for (const doc of docs) {
            doc.on('update', (update, origin) => {
              if (origin !== 'remote') {
                for (const other of docs) if (other !== doc) underWay.push([other, update]);
              }
            });
          }
          const deliver = (choice: number) => {
            const at = choice % underWay.length;
            // Every third one stays under way, to arrive again.
            const [next] = choice % 3 === 1 ? [underWay[at]] : underWay.splice(at, 1);
            const before = underWay.length;
            if (next) Y.applyUpdate(...next, 'remote');
            if (underWay.length > before && !users.some((user) => user.isWaiting)) {
              throw new Error('An update was echoed');
            }
          };
          for (const [at, action] of actions.entries()) {
            if (!sorted || action.kind !== 'move') users[action.tab % count].act(action, 100 + at);
            action.then.slice(0, 4).forEach(deliver);
          }
          users.forEach((user) => user.finish());
          while (underWay.length) deliver(0);

          const late = docOf(9);
          exchange(late, docs[0]);
          const rows = join(late, count).snapshot();
          checkEqual([rows, ...users.map(({ list }) => list.snapshot())]);
          if (errors.length) throw errors[0];
          oracle.check(rows);
        }),
      ),
    SIMULATION_TIMEOUT,
  );

  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom<unknown>(0, 1, 'a', null, undefined, new Date(0), [1, 1]),
      fc.dictionary(fc.constantFrom('a', 'b', '__proto__', '$'), tie('value'), {
        noNullPrototype: true,
      }),
      fc.uniqueArray(
        fc.record(
          { id: fc.constantFrom(1, 2, '1', 'x'), a: tie('value') },
          { noNullPrototype: true },
        ),
        { selector: ({ id }) => id },
      ),
      fc
        .array(fc.tuple(fc.constantFrom(1, 2, 'x'), tie('value')), { maxLength: 3 })
        .map((entries) => new Map(entries)),
      fc.array(fc.constantFrom(1, 2, 'x'), { maxLength: 3 }).map((members) => new Set(members)),
    ),
  }));
  /** Unlike `toEqual`, this shows the order of a Map and of a Set. */
  const textOf = (state: unknown) =>
    JSON.stringify(state, (_, part) => {
      if (part instanceof Map || part instanceof Set) return [part.constructor.name, ...part];
      if (part === undefined) return 'undefined';
      return part?.constructor === Object ? Object.entries(part).sort() : part;
    });

  it(
    'agree on values of any shape, and show a write that had no rival as it was made',
    () =>
      simulate(
        fc.tuple(value, fc.array(fc.tuple(fc.nat(1), value, fc.boolean()), { maxLength: 8 })),
        async ([defaults, steps]) => {
          const errors = startApp();
          const docs = [1, 2, 3].map(docOf);
          const join = (doc: Y.Doc) => {
            const store = inApp(() => new ValueStore<unknown>(defaults));
            bindYDoc(store, doc);
            return store;
          };
          const stores = docs.slice(0, 2).map(join);
          const writers = new Set<number>();
          for (const [who, next, sync] of steps) {
            stores[who].setState(() => next);
            writers.add(who);
            if (!sync) continue;
            exchange(...docs);
            const texts = stores.map((store) => textOf(store.snapshot()));
            if (writers.size === 1) texts.push(textOf(next));
            const late = docOf(4);
            exchange(late, docs[2]);
            texts.push(textOf(join(late).snapshot()));
            if (new Set(texts).size > 1) throw new Error(texts.join('\n'));
            writers.clear();
          }
          if (errors.length) throw errors[0];
        },
      ),
    SIMULATION_TIMEOUT,
  );
});
