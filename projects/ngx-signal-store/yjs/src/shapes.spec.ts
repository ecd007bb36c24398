import fc from 'fast-check';
import { ValueStore } from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import * as Y from 'yjs';
import { inApp, startApp } from '../../spec-support/app';
import { docOf, exchange } from '../../spec-support/docs';
import { simulate, SIMULATION_TIMEOUT } from '../../spec-support/simulation/harness';

describe('clients of one document that edit at random', () => {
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
            // The second round carries what a client writes back after a conflict.
            exchange(...docs);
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
