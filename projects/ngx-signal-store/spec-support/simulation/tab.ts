import {
  createEnvironmentInjector,
  EnvironmentInjector,
  Injector,
  runInInjectionContext,
  signal,
} from '@angular/core';
import {
  batch,
  EntityStore,
  memoryStorage,
  persistenceOf,
  PersistOptions,
  SignalStore,
  StateStorage,
  task,
  undoHistory,
  ValueStore,
} from 'ngx-signal-store';
import { Subject } from 'rxjs';
import { Action, Case } from './cases';
import { Oracle, Row } from './oracle';

interface State {
  rows?: Row[];
  boards: { id: number; cards?: Row[] }[];
  prefs?: Omit<Row, 'id'> | null;
}

/** The users of a run. Each has a storage key and a document. */
export const USERS = ['a', 'b'];

/** The id under which the oracle sees `prefs`, an object that starts missing. */
export const PREFS = 0;

/** The order of a sorted list. */
export const byShared = (a: Row, b: Row) => (a.shared ?? 0) - (b.shared ?? 0);

/** A user's storage key. A logout finds those of a journal by their prefix. */
export function keyOf({ medium }: Case, user: string) {
  return `${medium === 'journal' ? 'signal-store:' : ''}key-${user}`;
}

/** The state that a run starts with. */
export function initialState({ shape }: Case): Row[] | State {
  const rows = [1, 2, 3, 4].map((id) => ({ id }));
  if (shape === 'root') return rows;
  return shape === 'key' ? { rows, boards: [] } : { boards: [{ id: 1 }] };
}

/** The rows of a state, wherever its list is, and its `prefs` as one more. */
export function rowsOf(state: unknown): Row[] {
  if (Array.isArray(state)) return state;
  const { rows, boards, prefs } = state as State;
  return [...(rows ?? boards[0]?.cards ?? []), { ...prefs, id: PREFS }];
}

/** One store of a tab, from its creation until it is destroyed. */
function createStore(run: Case, persist: PersistOptions<unknown> | undefined) {
  const sort = run.sorted ? byShared : undefined;
  const id = run.customIds ? (row: Row) => row.id : undefined;
  const initial = initialState(run);
  const object = Array.isArray(initial)
    ? undefined
    : new SignalStore(initial, { persist: persist as PersistOptions<State> });
  const nested = () => new EntityStore(object!.slice('boards')).item(1).slice('cards');
  const list: EntityStore<Row> = object
    ? new EntityStore<Row>(run.shape === 'nested' ? nested() : object.slice('rows'), { sort, id })
    : new EntityStore<Row>(initial as Row[], {
        sort,
        id,
        persist: persist as PersistOptions<Row[]>,
      });
  const root = (object ?? list) as ValueStore<unknown>;
  const call = task(({ reply }: { reply: Subject<void>; write(): void }) => reply, {
    strategy: 'merge',
    optimistic: ({ write }) => write(),
    onError: () => undefined,
  });
  const request = task(({ reply }: { reply: Subject<void>; row: Row }) => reply, {
    strategy: 'merge',
    onSuccess: (_, { row }) => list.upsert(row),
  });
  return { root, object, list, call, request, history: undoHistory(root) };
}

/** A tab, and what a user does in it. */
export class Tab {
  readonly user = signal(USERS[0]);
  store!: ReturnType<typeof createStore>;
  closed = false;
  hidden = false;
  /** The rows that it has changed since a `flush` last reported success. */
  unconfirmed = new Set<number>();
  /** Grows with each action, so that a `flush` can tell whether it has covered them all. */
  changes = 0;
  /** Set while the last save under a key that it has left may be under way. That save is tried only once. */
  failLastSave?: () => void;
  #scope!: EnvironmentInjector;
  #calls: { reply: Subject<void>; subject: number; ended?(success: boolean): void }[] = [];
  readonly #requests: Subject<void>[] = [];

  /** Without a `storage`, the state is shared through documents. */
  constructor(
    readonly at: number,
    readonly run: Case,
    readonly app: Injector,
    readonly storage: StateStorage | undefined,
    readonly oracleOf: (user: string) => Oracle,
  ) {
    this.create();
  }

  get rows() {
    return rowsOf(this.store.root.snapshot());
  }

  /** Whether an open call has written to `prefs`. */
  get holdsPrefs() {
    return this.#calls.some(({ ended, subject }) => ended && subject === PREFS);
  }

  /** Whether the first read under its key has succeeded. */
  get hasLoaded() {
    const { root } = this.store;
    return (
      !this.hasKey ||
      root.firstState !== root.initialState ||
      persistenceOf(root).status() === 'ready'
    );
  }

  /** Whether its writes outlast it, whatever becomes of its saves. */
  get leavesNotes() {
    return this.run.medium === 'journal' && this.hasLoaded;
  }

  get isWaiting() {
    return this.#calls.some(({ ended }) => ended);
  }

  /** Whether its storage key follows the user. A list that is the whole state cannot be both saved and shared. */
  get hasKey() {
    return !!this.storage || this.run.shape !== 'root';
  }

  create() {
    const { run, storage } = this;
    const key = () => keyOf(run, this.user());
    const debounce = run.debounced ? 1e9 : undefined;
    const validate = async (value: unknown) => ({ value });
    const schema =
      run.schema && run.medium === 'journal' ? { '~standard': { validate } } : undefined;
    const persist = storage
      ? { key, storage, optimistic: run.savesCalls, debounce, schema }
      : { key, storage: memoryStorage(), pick: [] };
    this.#scope = createEnvironmentInjector([], this.app.get(EnvironmentInjector));
    this.store = runInInjectionContext(this.#scope, () =>
      createStore(run, this.hasKey ? persist : undefined),
    );
  }

  destroy() {
    if (!this.#scope.destroyed) this.#scope.destroy();
  }

  flush() {
    return this.hasKey ? persistenceOf(this.store.root).flush() : Promise.resolve();
  }

  /** It is about to leave its user's data. Its open calls may stay there or not, and so may what it could not save. */
  leave(canSave: boolean) {
    const open = this.#calls.filter(({ ended }) => ended).map(({ subject }) => subject);
    const [oracle, { unconfirmed }] = [this.oracleOf(this.user()), this];
    oracle.giveUp(open);
    if (!this.leavesNotes) {
      const earlier = this.failLastSave;
      this.failLastSave = () => (earlier?.(), oracle.giveUp(unconfirmed));
      if (!canSave) oracle.giveUp(unconfirmed);
    }
    for (const call of this.#calls) call.ended = undefined;
    this.unconfirmed = new Set();
  }

  /** Does something to the store. `unique` serves as a new value or a new id. */
  act({ kind, row, index }: Pick<Action, 'kind' | 'row' | 'index'>, unique: number) {
    const { list, object, history } = this.store;
    const user = this.user();
    const oracle = this.oracleOf(user);
    // Before the load, what an undo or a rollback leaves is not known yet.
    if (!this.hasLoaded && kind !== 'add' && kind !== 'request') return;
    this.changes++;
    const before = this.rows;
    const id = list.snapshot()[row % list.count()]?.id ?? -1;
    const own = `f${this.at}` as const;
    const writes = {
      edit: () => list.update(id, { id, [own]: unique }),
      clash: () => list.update(id, { shared: unique }),
      add: () => list.add({ id: unique, user }, index % 2 ? { at: index >> 1 } : {}),
      remove: () => list.remove(id),
      move: () => this.run.sorted || list.move(id, index),
      prefer: () => object?.slice('prefs', own).set(unique),
      undo: history.undo,
      redo: history.redo,
      batch: () => batch(() => void [writes.add(), writes.edit()]),
      'failed batch'() {
        oracle.failed.add(unique);
        expect(() =>
          batch(() => {
            writes.batch();
            throw new Error('failed');
          }),
        ).toThrowError('failed');
      },
      request: () => {
        this.#requests.push(new Subject());
        void this.store.request({ reply: this.#requests.at(-1)!, row: { id: unique, user } });
      },
      reply: () => succeed(this.#requests.shift()),
      succeed: () => this.#end(row, true),
      fail: () => this.#end(row, false),
    };
    if (kind.startsWith('try')) {
      const what = kind.slice(4) as 'edit' | 'add' | 'remove' | 'prefer';
      const [reply, subject] = [
        new Subject<void>(),
        { edit: id, remove: id, add: unique, prefer: PREFS }[what],
      ];
      void this.store.call({ reply, write: writes[what] });
      const ended = (success: boolean) => {
        if (!success) oracle.failed.add(unique);
        this.unconfirmed.add(subject);
        // The layer has kept the row in or out, whatever other tabs did meanwhile.
        const decides =
          what === 'add' ? !success || oracle.isContested(subject) : what === 'remove';
        if (decides && subject > 0) {
          oracle.touch(
            subject,
            this.at,
            this.rows.some((each) => each.id === subject),
          );
        }
      };
      this.#calls.push({ reply, subject, ended });
    } else writes[kind as 'edit']();
    for (const id of oracle.note(this.at, before, this.rows)) this.unconfirmed.add(id);
  }

  /** Lets the open calls succeed. */
  finish() {
    while (this.#calls.length) this.act({ kind: 'succeed', row: 0, index: 0 }, 0);
  }

  #end(choice: number, success: boolean) {
    const [call] = this.#calls.splice(choice % this.#calls.length, 1);
    if (success) succeed(call?.reply);
    else call?.reply.error(new Error('refused'));
    call?.ended?.(success);
  }
}

function succeed(reply: Subject<void> | undefined) {
  reply?.next();
  reply?.complete();
}
