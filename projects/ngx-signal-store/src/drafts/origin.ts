import { computed, signal } from '@angular/core';
import { pin } from '../collections/pin';
import { REAL_IDS } from '../collections/real-ids';
import { namedPaths, Operation } from '../core/write';
import { KeyPath, sameIdentity, startsWith } from '../diff/parts';
import { layersOf } from '../pending/pending-writes';
import { pathOf, Place } from '../places/place';
import { attempt } from '../utils/attempt';
import { isPlain, isRecord } from '../utils/objects';
import { keyOf, Source } from './edits';

/** The row at a path has got its real id. */
export interface Rename {
  readonly row: KeyPath;
  readonly id: unknown;
}

/** What a draft is a copy of: where its target was when it began. It stays with a row that gets its real id. */
export class Origin {
  place: Place;

  readonly #target: Place;
  readonly #realIds: ReadonlySet<ReadonlyMap<unknown, unknown>>;
  /** Watching the target tracks its keys. A required input throws until it is set. */
  readonly #targetPath = computed(() => {
    attempt(() => this.#target.watch());
    return keyOf(pathOf(this.#target));
  });
  /** Each path that has led here. */
  readonly #names = signal<readonly string[]>([]);
  #path: KeyPath = [];

  constructor(target: Place) {
    this.place = this.#target = target;
    this.#realIds = target.root.injector.get(REAL_IDS);
  }

  /** Whether the target has followed a signal to another row. Tracked. */
  hasMoved(): boolean {
    return !this.#names().includes(this.#targetPath());
  }

  /** Goes to where the target is now. */
  reset(): void {
    [this.place, this.#path] = [this.#target, pathOf(this.#target)];
    this.#names.set([keyOf(this.#path)]);
    this.follow([], []);
  }

  /** What the store's listeners were last told of, and the same without open calls. */
  read(): Source {
    const { place } = this;
    const { root } = place;
    const shown = place.get((root.overlay ?? root).displayed);
    const confirmed = place.get(layersOf(root)?.confirmed ?? root.present);
    // A row that has got its real id is still compared by field.
    const byKey = place.rules().byKey || isPlain(shown) || !isRecord(shown);
    return { shown, confirmed, rules: { ...place.rules(), byKey } };
  }

  /** Whether `next` is another object than `previous`, as when a key holds the selected row. */
  replaces(next: unknown, previous: unknown): boolean {
    const isByKey = this.place !== this.#target || this.place.rules().byKey;
    return !isByKey && isRecord(next) && isRecord(previous) && !sameIdentity(next, previous);
  }

  /**
   * Follows the real ids that some operations or an outbox have given to rows.
   * Returns those of rows inside the value. It looks for the outbox's on some `paths` in there.
   */
  follow(operations: readonly Operation[], paths: readonly KeyPath[]): Rename[] {
    const depth = this.#path.length;
    const reached = [[], ...paths].map((path) => [...this.#path, ...path]);
    const inner: Rename[] = [];
    for (const { row, id } of [...renamesBy(operations), ...this.#replacedOn(reached)]) {
      if (startsWith(this.#path, row)) this.#rename(row.length - 1, id);
      else if (startsWith(row, this.#path)) inner.push({ row: row.slice(depth), id });
    }
    return inner;
  }

  #replacedOn(paths: readonly KeyPath[]): Rename[] {
    return [...this.#realIds].flatMap((ids) =>
      paths.flatMap((path) =>
        path.flatMap((key, at) =>
          ids.has(key) ? { row: path.slice(0, at + 1), id: ids.get(key) } : [],
        ),
      ),
    );
  }

  #rename(depth: number, id: unknown): void {
    const path = (this.#path = this.#path.map((key, at) => (at === depth ? id : key)));
    this.place = pin(this.place, (row) => path[pathOf(row).length - 1]);
    this.#names.update((names) => [...names, keyOf(path)]);
  }
}

/** The write set of a rename names the real row and then the draft. */
function renamesBy(operations: readonly Operation[]): Rename[] {
  return operations.flatMap(({ write, writeSet }) => {
    const [real, row] = write.cause === 'rename' ? namedPaths(writeSet) : [];
    return row ? { row, id: real.at(-1) } : [];
  });
}
