import { ɵDiff, ɵobjects, ɵparts } from 'ngx-signal-store';

/** When one row was last written. */
export interface RowTimes {
  /** The latest of all these times. */
  latest: number;
  /** Set while the row is gone. */
  removed?: number;
  readonly fields: Map<unknown, number>;
}

/** The least number of rows at which old times are dropped. */
const MIN_SIZE = 1000;

/** When each field of each row was last written, so that an older reply can leave it alone. */
export class WriteTimes {
  readonly #rows = new Map<unknown, RowTimes>();
  readonly #oldestReply: () => number;
  #maxSize = MIN_SIZE;

  constructor(oldestReply: () => number) {
    this.#oldestReply = oldestReply;
  }

  get(id: unknown): RowTimes | undefined {
    return this.#rows.get(id);
  }

  /** Takes note that a row is there, and that some of its fields were written. */
  setFields(id: unknown, fields: readonly unknown[], time: number): void {
    const times = this.#touch(id, time);
    times.removed = undefined;
    for (const field of fields) {
      times.fields.set(field, Math.max(time, times.fields.get(field) ?? time));
    }
  }

  setRemoved(id: unknown, time: number): void {
    const times = this.#touch(id, time);
    times.removed = time;
    times.fields.clear();
  }

  /** Takes note of the edits to a list. */
  setEdits(edits: ɵDiff, time: number): void {
    for (const { path, to } of edits) {
      const [id, field] = path;
      if (!path.length || id === ɵparts.POSITION) continue;
      if (path.length > 1) this.setFields(id, [field], time);
      else if (to === ɵparts.ABSENT) this.setRemoved(id, time);
      else this.setFields(id, ɵobjects.isRecord(to) ? Object.keys(to) : [], time);
    }
  }

  clear(): void {
    this.#rows.clear();
  }

  #touch(id: unknown, time: number): RowTimes {
    if (this.#rows.size > this.#maxSize) this.#prune();
    const times = this.#rows.get(id) ?? { latest: time, fields: new Map() };
    times.latest = Math.max(times.latest, time);
    this.#rows.set(id, times);
    return times;
  }

  /** A time that is older than every reply protects nothing. */
  #prune(): void {
    const oldest = this.#oldestReply();
    for (const [id, { latest }] of this.#rows) if (latest < oldest) this.#rows.delete(id);
    this.#maxSize = Math.max(MIN_SIZE, 2 * this.#rows.size);
  }
}
