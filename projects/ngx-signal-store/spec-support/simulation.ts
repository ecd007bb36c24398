import { ErrorHandler, Injector } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import fc from 'fast-check';
import { EntityStore, provideSignalStore, task, undoHistory } from 'ngx-signal-store';
import { Subject } from 'rxjs';
import { Network, settle } from './network';

/** A row with a field that all tabs write, and one of its own for each tab. */
export type Row = { id: number; shared?: number } & { [field: `f${number}`]: number | undefined };

/** The rows that every simulation starts with. */
export const ROWS: Row[] = [1, 2, 3, 4].map((id) => ({ id }));

/** What a user does in one tab, and then which lanes of the network move. */
export const ACTION = fc.record({
  tab: fc.nat(3),
  kind: fc.constantFrom(
    ...(['edit', 'edit', 'clash', 'add', 'add', 'remove', 'move', 'undo', 'undo', 'redo'] as const),
    ...(['try edit', 'try add', 'try remove', 'succeed', 'fail'] as const),
  ),
  row: fc.nat(20),
  index: fc.nat(8),
  then: fc.array(fc.nat(30), { maxLength: 12, size: 'max' }),
});
export type Action = typeof ACTION extends fc.Arbitrary<infer T> ? T : never;

/** Checks a property. `SIMULATION_RUNS` and `SIMULATION_SEED` in the environment change how often and on what. */
export async function simulate<T>(cases: fc.Arbitrary<T>, run: (sample: T) => Promise<void>) {
  const { simulation } = (
    globalThis as unknown as {
      __karma__: { config: { simulation: { runs?: number; seed?: number } } };
    }
  ).__karma__.config;
  const outcome = await fc.check(fc.asyncProperty(cases, run), {
    seed: simulation.seed ?? 1,
    numRuns: simulation.runs ?? 150,
    includeErrorInReport: true,
  });
  // The report has the seed and the shrunk case.
  expect(outcome.failed && fc.defaultReportMessage(outcome)).toBeFalse();
}

/** The time limit of a spec that calls `simulate`. */
export const SIMULATION_TIMEOUT = 3_600_000;

/** Runs `fn` with an app for each tab, all on one network. Their reported errors go into one list. */
export async function withTabs(
  kind: Network['kind'],
  count: number,
  fn: (network: Network, injectors: Injector[], errors: unknown[]) => Promise<void>,
) {
  const errors: unknown[] = [];
  const handler = {
    provide: ErrorHandler,
    useValue: { handleError: (error: unknown) => errors.push(error) },
  };
  const create = () => createApplication({ providers: [provideSignalStore(), handler] });
  const apps = await Promise.all(Array.from({ length: count }, create));
  const network = new Network(kind);
  const uninstall = network.install();
  try {
    await fn(
      network,
      apps.map(({ injector }) => injector),
      errors,
    );
  } finally {
    apps.forEach((app) => app.destroy());
    await settle();
    uninstall();
  }
}

/** Throws unless some lists hold the same rows in the same order. */
export function checkEqual(lists: readonly object[][]) {
  const texts = lists.map((rows) => JSON.stringify(rows.map((row) => Object.entries(row).sort())));
  if (new Set(texts).size > 1) throw new Error(`They disagree:\n${texts.join('\n')}`);
}

/** Knows which edits had no conflict, and so must be there in the end. */
export class Oracle {
  /** The last value that each tab gave its own field of each row. */
  readonly #fields = new Map<string, [Row['id'], `f${number}`, number | undefined]>();
  /** For each row: whether it should be there, and which tabs have removed or restored it. */
  readonly #rows = new Map(ROWS.map(({ id }) => [id, { present: true, by: new Set<number>() }]));
  /** The values and ids that failed calls wrote. */
  readonly failed = new Set<number>();

  /** Takes note of what a tab's own action did. Throws if it touched another tab's field. */
  note(tab: number, before: Row[], after: Row[]) {
    const own = `f${tab}` as const;
    for (const { id } of before) {
      if (!after.some((row) => row.id === id)) this.touch(id, tab, false);
    }
    for (const row of after) {
      const old = before.find(({ id }) => id === row.id);
      if (!old && this.#rows.has(row.id)) this.touch(row.id, tab, true);
      else if (!old) this.#rows.set(row.id, { present: true, by: new Set() });
      else if (old[own] !== row[own]) this.#fields.set(`${row.id} ${tab}`, [row.id, own, row[own]]);
      const foreign = [0, 1, 2, 3].some(
        (other) => other !== tab && old && old[`f${other}`] !== row[`f${other}`],
      );
      if (foreign && !this.#rows.get(row.id)!.by.size) {
        throw new Error(`Tab ${tab} changed another's field of ${row.id}`);
      }
    }
  }

  /** Whether some tab has removed a row. */
  isContested(id: number) {
    return this.#rows.get(id)!.by.size > 0;
  }

  touch(id: number, tab: number, present: boolean) {
    const known = this.#rows.get(id)!;
    known.present = present;
    known.by.add(tab);
  }

  /** Throws unless the rows hold every edit that had no conflict. */
  check(rows: Row[]) {
    const byId = new Map(rows.map((row) => [row.id, row]));
    const fail = (what: string) => {
      throw new Error(`${what} in ${JSON.stringify(rows)}`);
    };
    if (byId.size !== rows.length) fail('An id appears twice');
    for (const [id, { present, by }] of this.#rows) {
      if (by.size <= 1 && byId.has(id) !== present) {
        fail(`Row ${id} is ${present ? 'missing' : 'back'}`);
      }
      const values = Object.values(byId.get(id) ?? {});
      if (!by.size && values.some((value) => this.failed.has(value!))) {
        fail(`Row ${id} keeps a failed write`);
      }
    }
    for (const [id, field, value] of this.#fields.values()) {
      if (!this.#rows.get(id)!.by.size && byId.get(id)![field] !== value) {
        fail(`Row ${id} lacks ${field} = ${value}`);
      }
    }
  }
}

/** Someone who edits a list in one tab. */
export class User {
  readonly #history;
  readonly #call;
  readonly #open: { reply: Subject<void>; ended(success: boolean): void }[] = [];

  constructor(
    readonly tab: number,
    readonly list: EntityStore<Row>,
    readonly oracle: Oracle,
    injector: Injector,
  ) {
    this.#history = undoHistory(list);
    this.#call = task(({ reply }: { reply: Subject<void>; write(): void }) => reply, {
      strategy: 'merge',
      optimistic: ({ write }) => write(),
      onError: () => undefined,
      injector,
    });
  }

  /** Whether an optimistic call is open. */
  get isWaiting() {
    return this.#open.length > 0;
  }

  /** Does something. `unique` serves as a new value or a new id. */
  act({ kind, row, index }: Omit<Action, 'tab' | 'then'>, unique: number) {
    const { list, oracle, tab } = this;
    const before = list.snapshot();
    const id = before[row % before.length]?.id ?? 0;
    const writes = {
      edit: () => list.update(id, { id, [`f${tab}`]: unique }),
      clash: () => list.update(id, { shared: unique }),
      add: () => list.add({ id: unique }, { at: index }),
      remove: () => list.remove(id),
      move: () => list.move(id, index),
      undo: this.#history.undo,
      redo: this.#history.redo,
    };
    if (kind === 'succeed' || kind === 'fail') {
      const [call] = this.#open.splice(row % this.#open.length, 1);
      if (kind === 'fail') call?.reply.error(new Error('refused'));
      else {
        call?.reply.next();
        call?.reply.complete();
      }
      call?.ended(kind === 'succeed');
    } else if (kind.startsWith('try')) {
      const reply = new Subject<void>();
      void this.#call({ reply, write: writes[kind.slice(4) as 'edit'] });
      const ended = (success: boolean) => {
        if (!success) oracle.failed.add(unique);
        // The layer has kept the row in or out, whatever other tabs did meanwhile.
        const subject = kind === 'try add' ? unique : id;
        if (
          kind !== 'try edit' &&
          subject &&
          (kind === 'try remove' || !success || oracle.isContested(subject))
        ) {
          oracle.touch(
            subject,
            tab,
            list.snapshot().some((each) => each.id === subject),
          );
        }
      };
      this.#open.push({ reply, ended });
    } else writes[kind as 'edit']();
    oracle.note(tab, before, list.snapshot());
  }

  /** Lets the open calls succeed. */
  finish() {
    while (this.#open.length) this.act({ kind: 'succeed', row: 0, index: 0 }, 0);
  }
}
