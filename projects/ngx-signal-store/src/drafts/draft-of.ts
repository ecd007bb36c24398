import { computed, Signal, untracked } from '@angular/core';
import { Slice, sliceAt } from '../places/slice';
import { placeOf, Target } from '../places/target';
import { findInjector, InjectorOptions } from '../utils/lifetime';
import { getKey, isRecord } from '../utils/objects';
import { Editor } from './editor';
import { Edited, isSame } from './edits';

/** Some fields of an object. Any other value has none. */
type Fields<T> = T extends
  readonly unknown[] | ReadonlySet<unknown> | ReadonlyMap<unknown, unknown> | Date
  ? Record<never, never>
  : T extends object
    ? Partial<T>
    : Record<never, never>;

/** An editable copy of a value. It is a slice, and its writes reach the source only through `commit`. */
export interface Draft<T> extends Slice<T> {
  /** The top-level fields that are edited, with their values. A removed field is `undefined`. */
  readonly changes: Signal<Fields<NonNullable<T>>>;
  /** Whether there are edits. One ends when the source shows its value, and no open call can take that back. */
  readonly dirty: Signal<boolean>;
  /** The edited paths that the source has changed since, to a value that the draft never held. Rows are named by id. */
  readonly conflicts: Signal<readonly (readonly (string | number)[])[]>;
  /** Writes the edits to the source, as one change. Returns whether state changed. */
  commit(): boolean;
  /** Drops the edits. */
  discard(): void;
}

/**
 * Creates a draft of a row or a slice, for a dialog with Save and Cancel. Its fields follow the source until they are edited.
 *
 * @example
 * readonly draft = draftOf(this.heroes.item(this.id));
 */
export function draftOf<T>(slice: Signal<T> & Target<unknown>, options?: InjectorOptions): Draft<T>;
/** Creates a draft of a store. */
export function draftOf<T>(target: Target<T>, options?: InjectorOptions): Draft<T>;
export function draftOf(target: Target<unknown>, options?: InjectorOptions): Draft<unknown> {
  const source = placeOf(target);
  const editor = untracked(
    () => new Editor(source, findInjector(options) ?? source.owner.injector),
  );
  return Object.assign(sliceAt(editor.place), {
    changes: computed(() => changesOf(editor.current()), { equal: hasSameFields }),
    dirty: computed(() => editor.current().edits.length > 0),
    conflicts: computed(() => editor.conflicts() as (string | number)[][], { equal: isSame }),
    commit: () => untracked(() => editor.commit()),
    discard: () => untracked(() => editor.restart()),
  });
}

function changesOf({ edits, base, value }: Edited): object {
  if (!isRecord(value)) return {};
  // An atomic value or a class instance is edited as a whole.
  const fields = edits.flatMap(({ path }) =>
    path.length ? (path[0] ?? []) : Object.keys({ ...(base as object), ...value }),
  );
  return Object.fromEntries((fields as string[]).map((field) => [field, getKey(value, field)]));
}

function hasSameFields(a: object, b: object): boolean {
  return isSame(a, b, { byKey: true });
}
