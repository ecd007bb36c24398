/** What can be recorded: an updater, and whatever describes it. */
export interface Recording<S, Info> {
  readonly info: Info;
  readonly update: (state: S) => S;
}

/** A recording in the history. The first row is the base: its updater never runs. */
export interface HistoryRow<S, Info> extends Recording<S, Info> {
  readonly id: number;
  skipped: boolean;
  /** The state after this row and its hidden updates. */
  state: S;
  error?: string;
  /** The updates that came after this row and have none of their own. They are never skipped. */
  hidden: ((state: S) => S)[];
}

/**
 * A history of states with the operations of Redux DevTools. It knows nothing of stores or of the
 * extension, and gives the same states as Redux's own engine.
 */
export class History<S, Info> {
  rows: HistoryRow<S, Info>[] = [];
  /** The position of the row that is on screen. */
  index = 0;
  nextId = 1;

  readonly #maxAge: number;
  readonly #baseInfo: Info;

  constructor(base: S, baseInfo: Info, maxAge: number) {
    this.#maxAge = maxAge;
    this.#baseInfo = baseInfo;
    this.restart(base);
  }

  get current(): S {
    return this.rows[this.index].state;
  }

  get newest(): HistoryRow<S, Info> {
    return this.rows[this.rows.length - 1];
  }

  get jumpedBack(): boolean {
    return this.index < this.rows.length - 1;
  }

  /** Appends a recording that led to `state`. The position follows only if it was at the end. */
  add(recording: Recording<S, Info>, state: S): void {
    const excess = this.rows.length + 1 - this.#maxAge;
    if (excess > 0) {
      this.rows.splice(0, excess + 1, this.#baseRow(this.rows[excess].state));
      this.index = Math.max(0, this.index - excess);
    }
    if (!this.jumpedBack) this.index++;
    this.rows.push({ ...recording, id: this.nextId++, skipped: false, state, hidden: [] });
  }

  /** Records an update that led to `state` without giving it a row. */
  addHidden(update: (state: S) => S, state: S): void {
    if (this.rows.length > 1) this.newest.hidden.push(update);
    this.newest.state = state;
  }

  /** Drops all rows and takes `base` as the base. Commit, Revert and Reset differ only in that. */
  restart(base: S): void {
    this.rows = [this.#baseRow(base)];
    this.index = 0;
    this.nextId = 1;
  }

  /** Goes to a position, if there is a row at it. */
  jump(index: number): void {
    if (this.rows[index]) this.index = index;
  }

  indexOf(id: number): number {
    return this.rows.findIndex((row) => row.id === id);
  }

  /** Skips or unskips the rows with ids from `start` up to, but not including, `end`. */
  skip(start: number, end: number, skipped: (row: HistoryRow<S, Info>) => boolean): void {
    const rows = this.rows.slice(1).filter(({ id }) => id >= start && id < end);
    for (const row of rows) row.skipped = skipped(row);
    if (rows.length) this.#replayFrom(this.rows.indexOf(rows[0]));
  }

  /** Drops the skipped rows. */
  sweep(): void {
    const kept: HistoryRow<S, Info>[] = [];
    for (const row of this.rows) {
      if (!row.skipped) kept.push(row);
      else {
        const before = kept[kept.length - 1];
        before.hidden = kept.length > 1 ? [...before.hidden, ...row.hidden] : [];
        before.state = row.state;
      }
    }
    this.rows = kept;
    this.index = Math.min(this.index, kept.length - 1);
  }

  /** Moves a row in front of another. A drag to the end sends an id that no row has. */
  reorder(id: number, beforeId: number): void {
    const from = this.indexOf(id);
    if (from < 1 || id === beforeId) return;
    const [row] = this.rows.splice(from, 1);
    const before = this.indexOf(beforeId);
    const to = before < 0 ? this.rows.length : Math.max(1, before);
    this.rows.splice(to, 0, row);
    this.#replayFrom(Math.min(from, to));
  }

  /** Changes every state in the same way, as when a store comes or goes. */
  mapStates(fn: (state: S) => S): void {
    for (const row of this.rows) row.state = fn(row.state);
  }

  #replayFrom(start: number): void {
    for (let at = start; at < this.rows.length; at++) {
      const row = this.rows[at];
      row.state = this.rows[at - 1].state;
      row.error = undefined;
      for (const update of row.skipped ? row.hidden : [row.update, ...row.hidden]) {
        try {
          row.state = update(row.state);
        } catch (error) {
          row.error = String(error);
        }
      }
    }
  }

  #baseRow(state: S): HistoryRow<S, Info> {
    return { id: 0, info: this.#baseInfo, update: () => state, skipped: false, state, hidden: [] };
  }
}
