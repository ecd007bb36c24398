import { batch, EntityStore, undoHistory } from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import * as Y from 'yjs';
import { Row } from './contender';
import { makeRows, pick, scatter, Trial } from './workloads';

const COUNT = 100_000;

const createStore = (sort?: (a: Row, b: Row) => number): EntityStore<Row> =>
  new EntityStore(
    makeRows(COUNT).map(({ id }) => ({ id, value: scatter(+id) })),
    { sort },
  );

/** Updates one row of a store with no feature attached. It is what the others are measured against. */
export function plainUpdate(): Trial {
  const store = createStore();
  return {
    step: (n) => void store.update(pick(n, COUNT), { value: -n }),
    did: (n) => store.item(pick(n, COUNT))()?.value === -n,
  };
}

/** Adds a row somewhere in the list, and then removes another. */
function addOrRemove(store: EntityStore<Row>, shown = store): Trial {
  const ids = makeRows(COUNT).map(({ id }) => id);
  return {
    step(n) {
      const at = pick(n, COUNT);
      if (n % 2) store.add({ id: COUNT + n, value: scatter(COUNT + n) });
      else {
        store.remove(ids[at]);
        ids[at] = COUNT + n - 1;
      }
    },
    did: (n) => shown.count() === COUNT + (n % 2) && !!shown.item(COUNT + n - 1 + (n % 2))(),
  };
}

/** One write to 100,000 rows with a feature attached, by title. */
export const FEATURE_TRIALS: Record<string, () => Trial> = {
  'Update a row and undo it, per write'() {
    const store = createStore();
    const history = undoHistory(store);
    const idOf = (n: number): number => pick((n + 1) >> 1, COUNT);
    return {
      step: (n) => void (n % 2 ? store.update(idOf(n), { value: -n }) : history.undo()),
      did: (n) => store.item(idOf(n))()?.value === (n % 2 ? -n : scatter(idOf(n))),
    };
  },
  'Add or remove a row, with undo'() {
    const store = createStore();
    undoHistory(store);
    return addOrRemove(store);
  },
  'Add or remove a row in a sorted store': () =>
    addOrRemove(createStore((a, b) => a.value - b.value)),
  'Update two ids'() {
    const store = createStore();
    const idsOf = (n: number): number[] => [pick(2 * n, COUNT), pick(2 * n + 1, COUNT)];
    return {
      step: (n) => void store.update(idsOf(n), { value: -n }),
      did: (n) => idsOf(n).every((id) => store.item(id)()?.value === -n),
    };
  },
  'One write in a batch of 1,000'() {
    const store = createStore();
    return {
      parts: 1000,
      step(n) {
        batch(() => {
          for (let at = 0; at < 1000; at++) store.update(pick(n * 1000 + at, COUNT), { value: -n });
        });
      },
      did: (n) => store.item(pick(n * 1000, COUNT))()?.value === -n,
    };
  },
  'Add or remove a row, sent and received through Yjs'() {
    const [sender, receiver] = [createStore(), createStore()];
    const [here, there] = [new Y.Doc(), new Y.Doc()];
    here.on('update', (update) => Y.applyUpdate(there, update));
    bindYDoc(sender, here);
    bindYDoc(receiver, there);
    return addOrRemove(sender, receiver);
  },
};
