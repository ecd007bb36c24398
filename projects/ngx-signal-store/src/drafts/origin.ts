import { computed, signal } from '@angular/core';
import { pin } from '../collections/pin';
import { namedPaths, Operation } from '../core/write';
import { ABSENT, isMissing, KeyPath, sameIdentity, startsWith } from '../diff/parts';
import { readPath } from '../diff/read-path';
import { LiveOutbox, OUTBOXES } from '../overlay/outboxes';
import { layersOf } from '../pending/pending-writes';
import { pathOf, Place } from '../places/place';
import { attempt } from '../utils/attempt';
import { isPlain, isRecord } from '../utils/objects';
import { keyOf, SourceValues } from './edits';
import type { Rename } from './rename';

/** What a draft is a copy of: where its target was when it began. It stays with a row that gets its real id. */
export class Origin {
  place: Place;

  readonly target: Place;
  readonly #outboxes: ReadonlySet<LiveOutbox>;
  /** Watching the target tracks its keys. A required input throws until it is set. */
  readonly #targetPath = computed(() => {
    attempt(() => this.target.watch());
    return keyOf(pathOf(this.target));
  });
  /**
   * Each path that the target has had for this row: with its draft id, and then with its real one.
   */
  readonly #names = signal<readonly string[]>([]);
  #path: KeyPath = [];
  /** The last object that was at the place, and at each one above it. */
  readonly #objects = new Map<Place, unknown>();

  constructor(target: Place) {
    this.place = this.target = target;
    this.#outboxes = target.root.injector.get(OUTBOXES);
  }

  /** Whether the target has followed a signal to another row. Tracked. */
  hasMoved(): boolean {
    return !this.#names().includes(this.#targetPath());
  }

  /** Like `hasMoved`. If the target has gone on to a row's real id, its draft id is free for another row from now on. */
  catchUp(): boolean {
    const at = this.#names().indexOf(this.#targetPath());
    if (at > 0) this.#names.update((names) => names.slice(at));
    return at < 0;
  }

  /** Goes to where the target is now. */
  reset(): void {
    [this.place, this.#path] = [this.target, pathOf(this.target)];
    this.#names.set([keyOf(this.#path)]);
    this.#objects.clear();
    this.follow([], []);
    this.isReplaced(undefined);
  }

  /** What the store's listeners were last told of, and the same without open calls. */
  read(): SourceValues {
    const { place } = this;
    const { root } = place;
    const shown = place.get(this.#displayed());
    // A lens may throw on a state that lacks its parent.
    const confirmed = attempt(() => place.get(layersOf(root)?.confirmed ?? root.present));
    // A row that has got its real id is still compared by field.
    const byKey = place.rules().byKey || isPlain(shown) || !isRecord(shown);
    return { shown, confirmed, rules: Object.assign(Object.create(place.rules()), { byKey }) };
  }

  /**
   * Whether an object with another id has come to the place or above it, as when a key holds the selected row.
   * An id that the `draft` has is the user's own edit.
   */
  isReplaced(draft: unknown): boolean {
    if (this.place !== this.target) return false;
    const state = this.#displayed();
    let isReplaced = false;
    for (let place: Place | undefined = this.place; place; place = place.parent) {
      const [known, value] = [this.#objects.get(place), place.get(state)];
      if (!isRecord(value) || place.rules().byKey) continue;
      const isOwn =
        value === this.place.get(state) && isRecord(draft) && sameIdentity(value, draft);
      isReplaced ||= !!known && !isOwn && !sameIdentity(value, known);
      this.#objects.set(place, value);
    }
    return isReplaced;
  }

  /**
   * Whether the source has been removed: a parent object is gone or, if it `hadValue`, its own key
   * is.
   */
  isRemoved(hadValue: boolean): boolean {
    const state = this.#displayed();
    if (this.place.get(state) !== undefined) return false;
    const lacksParent = [...this.#objects.keys()].some(
      (place) => place !== this.place && isMissing(place.get(state)),
    );
    // A key that holds `undefined` is still there.
    return (
      lacksParent || (hadValue && readPath(state, this.place.root.rules)(this.#path)[0] === ABSENT)
    );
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

  #displayed(): unknown {
    const { root } = this.place;
    return (root.overlay ?? root).displayed;
  }

  #replacedOn(paths: readonly KeyPath[]): Rename[] {
    return [...this.#outboxes].flatMap(({ realIds }) =>
      paths.flatMap((path) =>
        path.flatMap((key, at) =>
          realIds.has(key) ? { row: path.slice(0, at + 1), id: realIds.get(key) } : [],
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
