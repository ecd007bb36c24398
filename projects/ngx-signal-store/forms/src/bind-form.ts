import { ChangeDetectorRef, inject, Injector } from '@angular/core';
import type { AbstractControl } from '@angular/forms';
import { Connection, InjectorOptions, Target, ValueStore } from 'ngx-signal-store';
import { debounceTime, filter, identity, Subscription } from 'rxjs';
import { CreateRow, FormMirror, UNKNOWN } from './form-mirror';

/** How a form is bound. */
export interface BindFormOptions extends InjectorOptions {
  /** Makes a control when the state has more rows than a form array. */
  createRow?: CreateRow;
  /** Milliseconds without an edit before the state is written. Default: none. */
  debounce?: number;
}

/**
 * Ties a reactive form to a store or a slice, both ways. The state's values win at the start.
 *
 * @example
 * readonly form = new FormGroup({ name: new FormControl('') });
 * constructor() {
 *   bindForm(inject(ProfileStore), this.form);
 * }
 */
export function bindForm<T>(
  target: Target<T>,
  control: AbstractControl,
  options: BindFormOptions = {},
): Connection {
  const { createRow, debounce } = options;
  const injector = options.injector ?? contextInjector();
  const store = new ValueStore<unknown>(target, { name: 'bindForm', injector });
  const view = injector?.get(ChangeDetectorRef, null);
  const mirror = new FormMirror(control, createRow);
  const binding = new Subscription();
  let shown: unknown = UNKNOWN;
  let showing = false;

  function show(state: unknown): void {
    const previous = shown;
    shown = state;
    showing = true;
    try {
      // A form array's controls are no signal, so a view that lists them must be told.
      if (mirror.show(control, previous, state)) view?.markForCheck();
    } finally {
      showing = false;
    }
  }

  function write(): void {
    const edits = mirror.takeEdits(control);
    if (!edits) return;
    store.setState(edits);
    // A plugin may have refused or amended the write.
    shown = UNKNOWN;
    show(store.snapshot());
  }

  const disconnect = (): void => {
    if (debounce && !binding.closed) write();
    binding.unsubscribe();
  };
  binding.add(
    control.valueChanges
      .pipe(
        filter(() => !showing),
        debounce ? debounceTime(debounce) : identity,
      )
      .subscribe(write),
  );
  binding.add(store.state$.subscribe({ next: show, complete: disconnect }));
  return { disconnect };
}

/** Without an injection context, the binding lasts as long as the store. */
function contextInjector(): Injector | undefined {
  try {
    return inject(Injector);
  } catch {
    return undefined;
  }
}
