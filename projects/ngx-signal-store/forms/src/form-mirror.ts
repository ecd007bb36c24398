import { isDevMode } from '@angular/core';
import { AbstractControl, FormArray, FormGroup, FormRecord } from '@angular/forms';
import { Updater, ɵparts, ɵrebase, ɵRules, ɵrulesOf } from 'ngx-signal-store';
import { ChildEdit, editList, editObject, editRows, partOf } from './edit-state';
import { matchRows } from './merge-edits';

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
  /**
   * Set if the app has added a control. That must be given the state's value at the next `show`.
   */
  hasNewControls = false;

  /** Each control as of the last exchange: its value, or where its children were. */
  readonly #values = new WeakMap<AbstractControl, unknown>();
  readonly #children = new WeakMap<AbstractControl, Children>();
  /** The list that each form array stood for then. */
  readonly #lists = new WeakMap<AbstractControl, unknown>();
  /** The rows that `createRow` has made disabled. */
  readonly #locked = new WeakSet<AbstractControl>();
  readonly #form: AbstractControl;
  readonly #rules: ɵRules;
  readonly #createRow?: CreateRow;
  readonly #onRowsMoved: () => void;
  #warned = false;

  constructor(
    form: AbstractControl,
    rules: ɵRules,
    createRow: CreateRow | undefined,
    onRowsMoved: () => void,
  ) {
    this.#form = form;
    this.#rules = rules;
    this.#createRow = createRow;
    this.#onRowsMoved = onRowsMoved;
    this.#adopt(form);
  }

  /** Puts into the form what differs between two states. Returns whether a control changed. */
  show(previous: unknown, state: unknown): boolean {
    this.hasNewControls &&= previous !== UNKNOWN;
    return this.#show(this.#form, previous, state, [], this.#rules);
  }

  /** What was edited in the form since the last exchange, as an updater of the state. */
  takeEdits(): Updater<unknown> | undefined {
    return this.#take(this.#form, this.#rules);
  }

  #show(
    control: AbstractControl,
    previous: unknown,
    state: unknown,
    path: Path,
    rules?: ɵRules,
  ): boolean {
    if (Object.is(previous, state)) return false;
    const keysBefore = this.#children.get(control);
    let changed =
      control instanceof FormArray && this.#arrange(control, previous, state, path, rules);
    const children = childrenOf(control);
    if (children) {
      for (const [child, key] of children) {
        const from = control instanceof FormArray ? keysBefore?.get(child) : key;
        const before = previous === UNKNOWN ? UNKNOWN : partOf(previous, from ?? NaN);
        changed =
          this.#show(child, before, partOf(state, key), [...path, key], ɵrulesOf(rules, key)) ||
          changed;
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

  /** Gives a form array one control for each row. In a list with ids, a control follows its row. */
  #arrange(
    array: FormArray,
    previous: unknown,
    state: unknown,
    path: Path,
    rules?: ɵRules,
  ): boolean {
    if (previous === UNKNOWN && state === undefined) return false;
    const rows = Array.isArray(state) ? state : [];
    const before = this.#lists.get(array);
    this.#lists.set(array, rows);
    const byId = isKeyed(before, rules) && isKeyed(rows, rules);
    if (!byId && Array.isArray(previous) && previous.length === rows.length) return false;

    const old = [...array.controls];
    const count = this.#createRow ? rows.length : Math.min(rows.length, old.length);
    if (count < rows.length) this.#warn(path);
    const indexes = this.#children.get(array);
    const owners = new Map(old.map((control, at) => [byId ? indexes?.get(control) : at, control]));
    const matches = byId ? matchRows(before, rows, rules) : [...rows.keys()];
    const kept = matches.slice(0, count).map((from) => owners.get(from ?? NaN));
    const keptSet = new Set(kept);
    const spare = old.filter((control) => !keptSet.has(control));
    const controls = kept.map(
      (control, at) => control ?? this.#newRow(array, rows[at], path, spare),
    );

    setControls(array, controls);
    this.#children.set(array, childrenOf(array) as Children);
    const moved = old.some((control, at) => at < controls.length && control !== controls[at]);
    if (moved) this.#onRowsMoved();
    return moved || old.length !== controls.length;
  }

  /** Without `createRow`, a new row takes over the control of one that has gone. */
  #newRow(array: FormArray, row: unknown, path: Path, spare: AbstractControl[]): AbstractControl {
    const control = this.#createRow?.(row, path) ?? (spare.shift() as AbstractControl);
    const quietly = { onlySelf: true, emitEvent: false };
    if (!this.#createRow) {
      control.markAsPristine(quietly);
      control.markAsUntouched(quietly);
    } else if (control.disabled) this.#locked.add(control);
    this.#adopt(control);
    // A form also counts as disabled if it has nothing but locked rows.
    const onlyLocked = (): unknown =>
      array.length && array.controls.every((row) => this.#locked.has(row));
    if (this.#form.disabled && !onlyLocked()) control.disable(quietly);
    return control;
  }

  /** Takes note of controls that show no state yet, so that their first values count as no edit. */
  #adopt(control: AbstractControl): void {
    const children = childrenOf(control);
    if (!children) return void this.#values.set(control, control.value);
    this.#children.set(control, children);
    for (const child of children.keys()) this.#adopt(child);
  }

  #warn(path: Path): void {
    if (this.#warned || !isDevMode()) return;
    this.#warned = true;
    console.warn(
      `[bindForm] "${path.join('.')}" has more rows than its form array. Pass createRow to show them.`,
    );
  }

  #take(control: AbstractControl, rules?: ɵRules): Updater<unknown> | undefined {
    if (control instanceof FormArray && this.#isLikeList(control)) {
      return this.#takeRows(control, rules);
    }
    const children = childrenOf(control);
    if (!children) {
      const { value } = control;
      const same = !this.#isEdited(control);
      this.#values.set(control, value);
      return same ? undefined : () => value;
    }

    const before: Children = this.#children.get(control) ?? new Map();
    this.#children.set(control, children);
    const isArray = control instanceof FormArray;
    const edits = [...children].map(([child, key]) => ({
      key,
      from: before.get(child),
      edit: this.#take(child, ɵrulesOf(rules, key)),
      whole: isArray || !before.has(child) ? child.getRawValue() : undefined,
    }));
    if (
      before.size === children.size &&
      edits.every(({ key, from, edit }) => key === from && !edit)
    ) {
      return undefined;
    }
    this.hasNewControls ||= edits.some(({ from }) => from === undefined);
    if (!isArray) {
      return (state) =>
        editObject(state, edits, new Set(before.values()), control instanceof FormRecord);
    }

    return this.#editOfList(control, (list) => editList(list, edits, before.size), rules);
  }

  /** Whether an array has the controls that it had, and each of them stands for a row. */
  #isLikeList(array: FormArray): boolean {
    const [children, list] = [this.#children.get(array), this.#lists.get(array)];
    return (
      !!children &&
      Array.isArray(list) &&
      list.length >= children.size &&
      hasChildren(array, children)
    );
  }

  /** The usual edit of a long list leaves its rows in place, and needs no work for the others. */
  #takeRows(array: FormArray, rules?: ɵRules): Updater<unknown> | undefined {
    const edits: ChildEdit[] = [];
    array.controls.forEach((child, key) => {
      const edit = this.#isEdited(child) && this.#take(child, ɵrulesOf(rules, key));
      if (edit) edits.push({ key, from: key, edit, whole: child.getRawValue() });
    });
    return edits.length
      ? this.#editOfList(array, (list) => editRows(list, edits), rules)
      : undefined;
  }

  #editOfList(array: FormArray, byIndex: Updater<unknown>, rules?: ɵRules): Updater<unknown> {
    const from = this.#lists.get(array);
    const to = byIndex(from);
    this.#lists.set(array, to);
    return (state) => {
      if (state === from) return to;
      // By the time that this is written or replayed, the rows may be at other indexes.
      return isKeyed(from, rules) && isKeyed(to, rules)
        ? ɵrebase(state, from, to, rules)
        : byIndex(state);
    };
  }

  /** Whether anything in a control differs from the last exchange. */
  #isEdited(control: AbstractControl): boolean {
    const children = this.#children.get(control);
    if (!children) {
      const known = this.#values.get(control);
      return (
        !Object.is(known, control.value) || (known === undefined && !this.#values.has(control))
      );
    }
    for (const child of children.keys()) if (this.#isEdited(child)) return true;
    return !hasChildren(control, children);
  }
}

/** Gives an array these controls, with at most one validation. The caller must update its value. */
function setControls(array: FormArray, controls: readonly AbstractControl[]): void {
  const old = new Set(array.controls);
  const added = controls.filter((control) => !old.has(control));
  // `push` makes the directives look their controls up, so the others must still be at their old indexes.
  if (added.length) array.push(added, { emitEvent: false });
  array.controls.length = controls.length;
  controls.forEach((control, at) => (array.controls[at] = control));
}

/** Whether a group or an array has these children, under the same keys. */
function hasChildren(control: AbstractControl, children: Children): boolean {
  const controls = (control as FormGroup).controls;
  const size = Array.isArray(controls) ? controls.length : Object.keys(controls).length;
  if (size !== children.size) return false;
  for (const [child, key] of children) if (controls[key] !== child) return false;
  return true;
}

function isKeyed(list: unknown, rules: ɵRules | undefined): list is unknown[] {
  return Array.isArray(list) && !!ɵparts.partsOf(list, rules);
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
