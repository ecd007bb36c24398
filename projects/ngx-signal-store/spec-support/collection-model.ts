import fc from 'fast-check';
import { batch, memoryStorage, persistenceOf, SignalStore, Slice } from 'ngx-signal-store';
import { inApp, startApp } from './app';

/** A write, as a call on the store and as a pure function on a plain model. Both may throw. */
export type Verb<Store, S> = (
  a: number,
  b: number,
) => [call: (store: Store) => unknown, model: (state: S) => S];

/**
 * Holds a collection to its model, alone and mounted, under its own writes, its parent's, failed
 * batches, and a replay of all of them on saved data that arrives late.
 */
export async function check<Store, S>(
  empty: S,
  sample: (n: number) => S,
  create: (initial: S | Slice<S>) => Store,
  verbs: Verb<Store, S>[],
  reader: (store: Store) => () => unknown,
  expected: (state: S) => unknown,
) {
  const step = fc.tuple(fc.nat(verbs.length), fc.nat(5), fc.nat(5), fc.nat(4));
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 25, size: 'max' }), async (steps) => {
      startApp();
      const storage = {
        ...memoryStorage(),
        getItem: async () => JSON.stringify({ part: sample(3) }),
      };
      const parent = inApp(
        () => new SignalStore({ part: empty }, { name: 'parent', persist: { storage } }),
      );
      const [alone, mounted] = inApp(() => [create(empty), create(parent.slice('part'))]);
      const reads = [reader(alone), reader(mounted)];
      const agree = (read: () => unknown, state: S) => {
        if (JSON.stringify(read()) !== JSON.stringify(expected(state))) {
          throw new Error(`${JSON.stringify(read())} for ${JSON.stringify(state)}`);
        }
      };
      const attempt = <T>(fn: () => T, otherwise: T) => {
        try {
          return fn();
        } catch {
          return otherwise;
        }
      };
      let [model, replayed] = [empty, sample(3)];
      for (const [which, a, b, fails] of steps) {
        const replace: ReturnType<Verb<Store, S>> = [
          (store) =>
            store === mounted
              ? parent.set('part', sample(a))
              : (store as SignalStore<object>).replaceState(sample(a) as object),
          () => sample(a),
        ];
        const [call, update] = verbs[which]?.(a, b) ?? replace;
        for (const [at, store] of [alone, mounted].entries()) {
          attempt<unknown>(
            () => (fails ? call(store) : batch(() => (call(store), reads[at](), JSON.parse('{')))),
            null,
          );
        }
        if (fails) model = attempt(() => update(model), model);
        if (fails) replayed = attempt(() => update(replayed), replayed);
        if (b) reads.forEach((read) => agree(read, model));
      }
      await persistenceOf(parent).ready;
      agree(reads[1], replayed);
    }),
    { seed: 6, numRuns: 150 },
  );
}

/** The numbers from 0 up to `length`, without it. */
export const range = (length: number) => Array.from({ length }, (_, at) => at);
