/** A row with a field that all tabs write, and one of its own for each tab. `user` is whose it is. */
export type Row = { id: number; user?: string; shared?: number } & {
  [field: `f${number}`]: number | undefined;
};

/** Knows which edits of one user had no conflict, and so must be there in the end. */
export class Oracle {
  /** The last value that each tab gave its own field of each row. */
  readonly #fields = new Map<string, [Row['id'], `f${number}`, number | undefined]>();
  /** For each row: whether it should be there, and which tabs have removed or restored it. */
  readonly #rows = new Map<number, { present: boolean; by: Set<number> }>();
  /** The values and ids that failed calls and failed batches wrote. */
  readonly failed = new Set<number>();

  constructor(rows: Row[]) {
    for (const { id } of rows) this.#rows.set(id, { present: true, by: new Set() });
  }

  /** Takes note of what a tab's own action did, and gives the ids of those rows. Throws if it touched another tab's field. */
  note(tab: number, before: Row[], after: Row[]) {
    const own = `f${tab}` as const;
    const touched = before
      .filter(({ id }) => !after.some((row) => row.id === id))
      .map(({ id }) => id);
    for (const id of touched) this.touch(id, tab, false);
    for (const row of after) {
      const old = before.find(({ id }) => id === row.id);
      if (!old && this.#rows.has(row.id)) this.touch(row.id, tab, true);
      else if (!old) this.#rows.set(row.id, { present: true, by: new Set() });
      else if (old[own] !== row[own]) this.#fields.set(`${row.id} ${tab}`, [row.id, own, row[own]]);
      if (!old || old[own] !== row[own]) touched.push(row.id);
      const foreign = [0, 1, 2, 3].some(
        (other) => other !== tab && old && old[`f${other}`] !== row[`f${other}`],
      );
      if (foreign && !this.isContested(row.id)) {
        throw new Error(`Tab ${tab} changed another's field of ${row.id}`);
      }
    }
    return touched;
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

  /** Expects nothing more of some rows, since a tab has left while what it did to them could go either way. */
  giveUp(ids: Iterable<number>) {
    for (const id of ids) this.#rows.get(id)?.by.add(-1).add(-2);
  }

  /** Takes note that a row has lost its fields. */
  empty(id: number) {
    for (const field of this.#fields.values()) if (field[0] === id) field[2] = undefined;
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
      if (!by.size && values.some((value) => this.failed.has(value as number))) {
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
