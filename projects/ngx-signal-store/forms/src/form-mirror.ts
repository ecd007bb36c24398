import { isDevMode } from '@angular/core';
import { AbstractControl, FormArray, FormGroup, FormRecord } from '@angular/forms';
import type { Updater } from 'ngx-signal-store';

type Dictionary = Record<string, unknown>;
type Path = readonly (string | number)[];
type Children = Map<AbstractControl, string | number>;

/** Makes the control for a new row of the form array at `path`. Give `value` the row's type. */
export type CreateRow = { create(value: unknown, path: Path): AbstractControl }['create'];

/** As the last value shown, this makes every control take the state's. */
export const UNKNOWN: unique symbol = Symbol();

/**
 * Carries differences between a form and a state, never whole values. So each side keeps what the
 * other does not have or has not changed: fields with no control, a caret, text not yet sent.
 */
export class FormMirror {
  /** Each control as of the last exchange: its value, or where its children were. */
  readonly #values = new WeakMap<AbstractControl, unknown>();
  readonly #children = new WeakMap<AbstractControl, Children>();
  readonly #createRow?: CreateRow;
  #warned = false;

  constructor(control: AbstractControl, createRow: CreateRow | undefined) {
    this.#createRow = createRow;
    this.takeEdits(control);
  }

  /** Puts into the form what differs between two states. Returns whether a control changed. */
  show(control: AbstractControl, previous: unknown, state: unknown, path: Path = []): boolean {
    if (Object.is(previous, state)) return false;
    let changed = control instanceof FormArray && this.#resize(control, previous, state, path);
    const children = childrenOf(control);
    if (children) {
      for (const [child, key] of children) {
        const before = previous === UNKNOWN ? UNKNOWN : partOf(previous, key);
        changed = this.show(child, before, partOf(state, key), [...path, key]) || changed;
      }
      if (changed) control.updateValueAndValidity({ onlySelf: path.length > 0 });
    } else if (state !== undefined || previous !== UNKNOWN) {
      // A control has `null` for no value. One that the state never had a field for is left alone.
      const value = state ?? null;
      this.#values.set(control, value);
      changed = !Object.is(control.value, value);
      if (changed) control.setValue(value, { onlySelf: path.length > 0 });
    }
    return changed;
  }

  /** What was edited in the form since the last exchange, as an updater of the state. */
  takeEdits(control: AbstractControl): Updater<unknown> | undefined {
    const children = childrenOf(control);
    if (!children) {
      const { value } = control;
      const same = this.#values.has(control) && Object.is(this.#values.get(control), value);
      this.#values.set(control, value);
      return same ? undefined : () => value;
    }

    const before = this.#children.get(control) ?? new Map();
    this.#children.set(control, children);
    const isArray = control instanceof FormArray;
    const keysBefore = new Set(before.values());
    const edits = [...children].map(([child, key]) => ({
      key,
      from: before.get(child),
      edit: this.takeEdits(child),
      whole: isArray || !before.has(child) ? child.getRawValue() : undefined,
    }));
    if (
      before.size === children.size &&
      edits.every(({ key, from, edit }) => key === from && !edit)
    ) {
      return undefined;
    }

    return (state) => {
      if (isArray) {
        // A row's unbound fields move with its control, and rows without a control stay at the end.
        const rows = edits.map(({ from, edit, whole }) => {
          const row = from === undefined ? undefined : partOf(state, from);
          if (row === undefined) return whole;
          return edit ? edit(row) : row;
        });
        return [...rows, ...((state ?? []) as unknown[]).slice(before.size)];
      }
      const changes = edits.flatMap(({ key, from, edit, whole }) => {
        if (from !== undefined) return edit ? [[key, edit(partOf(state, key))]] : [];
        // A control that appears for a field of the state takes that field's value.
        return keysBefore.has(key) || partOf(state, key) === undefined ? [[key, whole]] : [];
      });
      // Only in a record do the controls say which keys there are.
      const gone =
        control instanceof FormRecord
          ? [...keysBefore].filter((key) => !edits.some((edit) => edit.key === key))
          : [];
      if (!changes.length && !gone.length) return state;
      const next: Dictionary = { ...(state as object), ...Object.fromEntries(changes) };
      for (const key of gone) delete next[key];
      return Object.setPrototypeOf(next, Object.getPrototypeOf(state ?? {}));
    };
  }

  #resize(array: FormArray, previous: unknown, state: unknown, path: Path): boolean {
    const rows = Array.isArray(state) ? state : [];
    const { length } = array;
    if (
      previous === UNKNOWN
        ? state === undefined
        : Array.isArray(previous) && previous.length === rows.length
    ) {
      return false;
    }
    while (array.length > rows.length) array.removeAt(array.length - 1, { emitEvent: false });
    if (this.#createRow) {
      for (const row of rows.slice(length)) {
        const control = this.#createRow(row, path);
        this.takeEdits(control);
        array.push(control, { emitEvent: false });
      }
    } else if (rows.length > length && !this.#warned && isDevMode()) {
      this.#warned = true;
      console.warn(
        `[bindForm] "${path.join('.')}" has more rows than its form array. Pass createRow to show them.`,
      );
    }
    this.#children.set(array, childrenOf(array) as Children);
    return array.length !== length;
  }
}

function childrenOf(control: AbstractControl): Children | undefined {
  if (control instanceof FormArray) {
    return new Map(control.controls.map((child, at) => [child, at]));
  }
  if (control instanceof FormGroup) {
    return new Map(Object.entries(control.controls).map(([key, child]) => [child, key]));
  }
  return undefined;
}

function partOf(state: unknown, key: string | number): unknown {
  return (state as Dictionary | undefined)?.[key];
}
