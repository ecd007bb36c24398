import { TestBed } from '@angular/core/testing';
import { QueryClient } from '@tanstack/query-core';
import fc from 'fast-check';
import { EntityStore, task } from 'ngx-signal-store';
import { provideStoreQuery, storeQuery } from 'ngx-signal-store/query';
import { Observable } from 'rxjs';
import { inApp, startApp, tick } from '../../spec-support/app';

interface Row {
  id: number;
  a: number;
  b: number;
}

const IDS = [0, 1, 2, 3];
const id = fc.constantFrom(...IDS);
const STEP = fc.oneof(
  fc.record({
    kind: fc.constant('edit' as const),
    id,
    field: fc.constantFrom('a', 'b'),
    fails: fc.boolean(),
  }),
  fc.record({ kind: fc.constant('remove' as const), id, fails: fc.boolean() }),
  fc.record({ kind: fc.constant('refetch' as const), query: fc.nat(2) }),
  {
    weight: 4,
    arbitrary: fc.record({ kind: fc.constant('advance' as const), request: fc.nat(9) }),
  },
);

async function flush() {
  for (let turn = 0; turn < 30; turn++) await Promise.resolve();
}

describe('queries and optimistic writes, in any order', () => {
  it('leave the store equal to the server, with no refetch at the end', async () => {
    const property = fc.asyncProperty(
      fc.array(STEP, { maxLength: 60, size: 'max' }),
      async (steps) => {
        const errors = startApp({}, [provideStoreQuery()]);
        const server = new Map<number, Row>(IDS.map((id) => [id, { id, a: 0, b: 0 }]));
        /** Each request takes two steps: the server handles it, and its answer arrives. */
        const network: (() => void)[] = [];
        const request = <T>(handle: () => T, fails = false) =>
          new Observable<T>((subscriber) => {
            network.push(() => {
              const answer = fails ? undefined : handle();
              network.push(() =>
                fails
                  ? subscriber.error('refused')
                  : (subscriber.next(answer!), subscriber.complete()),
              );
            });
          });
        const advance = async (at: number) => {
          network.splice(at % network.length, 1)[0]?.();
          await flush();
        };

        const store = inApp(() => new EntityStore<Row>([]));
        const queries = [IDS, [0, 1], [1, 2]].map((ids) =>
          inApp(() =>
            storeQuery(
              () => ({
                queryKey: [ids],
                queryFn: () => request(() => ids.flatMap((id) => server.get(id) ?? [])),
              }),
              { into: store },
            ),
          ),
        );
        const write = inApp(() =>
          task(
            ({ id, changes, fails }: { id: number; changes?: Partial<Row>; fails: boolean }) =>
              request(
                () =>
                  changes
                    ? server.has(id) && server.set(id, { ...server.get(id)!, ...changes })
                    : server.delete(id),
                fails,
              ),
            {
              key: ({ id }) => id,
              optimistic: ({ id, changes }) =>
                changes ? store.update(id, changes as Row) : store.remove(id),
              onError: () => undefined,
            },
          ),
        );
        tick();
        for (const [at, step] of steps.entries()) {
          if (step.kind === 'advance') await advance(step.request);
          else if (step.kind === 'refetch') {
            void TestBed.inject(QueryClient).invalidateQueries({
              queryKey: [[IDS, [0, 1], [1, 2]][step.query]],
              exact: true,
            });
          }
          // A user can edit only a row that is on screen.
          else if (store.item(step.id)()) {
            void write({
              ...step,
              changes: step.kind === 'edit' ? { [step.field]: at + 1 } : undefined,
            });
          }
        }
        while (network.length) await advance(0);
        expect(errors).toEqual([]);
        const [shown, expected] = [queries[0].rows(), [...server.values()]].map((rows) =>
          JSON.stringify(rows),
        );
        if (shown !== expected || store.count() !== server.size) {
          throw new Error(`${shown} is not ${expected}`);
        }
      },
    );
    await fc.assert(property, { numRuns: 500, seed: 15 });
  });
});
