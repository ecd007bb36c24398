import { FormArray, FormControl, FormGroup, Validators } from '@angular/forms';
import { SignalStore } from 'ngx-signal-store';
import { bindForm } from 'ngx-signal-store/forms';
import { Row } from './contender';
import { makeRows, pick, Trial } from './workloads';

const COUNT = 10_000;

const createRow = ({ value }: Row): FormGroup =>
  new FormGroup({ value: new FormControl(value, Validators.required) });

function createForm(): [FormGroup, FormArray<FormGroup>] {
  const array = new FormArray<FormGroup>([]);
  return [new FormGroup({ rows: array }), array];
}

/** Fills a form array, reverses it and empties it: through a store, or with the array's own methods. */
export function formCycle(plain: boolean): Trial {
  const rows = makeRows(COUNT).map(({ id }) => ({ id, value: +id }));
  const store = new SignalStore({ rows });
  let seen: unknown[] = [];
  return {
    step() {
      const [form, array] = createForm();
      store.set('rows', rows);
      const binding = plain ? undefined : bindForm(store, form, { createRow });
      if (plain) {
        array.push(rows.map(createRow));
        const reversed = [...array.controls].reverse();
        array.clear();
        array.push(reversed);
      } else store.set('rows', [...rows].reverse());
      seen = [array.value[0].value];
      if (plain) array.clear();
      else store.set('rows', []);
      seen.push(array.length);
      binding?.disconnect();
    },
    did: () => seen[0] === COUNT - 1 && seen[1] === 0,
  };
}

/** Sets one control of a long form array, as typing does. */
export function keystroke(plain: boolean): Trial {
  const store = new SignalStore({ rows: makeRows(COUNT) });
  const [form, array] = createForm();
  if (plain) array.push(store.snapshot().rows.map(createRow));
  else bindForm(store, form, { createRow });
  return {
    step: (n) => array.at(pick(n, COUNT)).controls['value'].setValue(n),
    did: (n) => (plain ? form.value : store.snapshot()).rows[pick(n, COUNT)].value === n,
  };
}
