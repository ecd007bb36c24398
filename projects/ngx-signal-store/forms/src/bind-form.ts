import { ChangeDetectorRef, untracked } from '@angular/core';
import type { AbstractControl } from '@angular/forms';
import {
  Connection,
  InjectorOptions,
  Target,
  task,
  ValueStore,
  ɵfindInjector,
} from 'ngx-signal-store';
import { fromEvent, of, Subscription } from 'rxjs';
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
  // Without an injection context, the binding lasts as long as the store.
  const injector = ɵfindInjector(options);
  const store = new ValueStore<unknown>(target, { name: 'bindForm', injector });
  const view = injector?.get(ChangeDetectorRef, null);
  const mirror = new FormMirror(control, createRow);
  const binding = new Subscription();
  let shown: unknown = UNKNOWN;
  let written: unknown = UNKNOWN;
  let showing = false;

  // A task, because logout cancels it: the last user's typing must not be written afterwards.
  const later = debounce
    ? task(() => of(null), {
        name: 'form',
        strategy: 'switch',
        debounce,
        injector,
        onSuccess: write,
      })
    : undefined;
  const pending = (): boolean => !!later && untracked(later.pending);

  function show(state: unknown, previous = shown): void {
    shown = state;
    showing = true;
    try {
      if (!mirror.show(control, previous, state)) return;
      // A handler of the form's own may have answered one change by overwriting another.
      if (!pending()) mirror.show(control, UNKNOWN, state);
      // A form array's controls are no signal, so a view that lists them must be told.
      view?.markForCheck();
    } finally {
      showing = false;
    }
  }

  function write(): void {
    const edits = mirror.takeEdits(control);
    if (!edits) return;
    store.setState(edits);
    // A plugin may have refused or amended the write.
    show(store.snapshot(), UNKNOWN);
  }

  function onEdit(): void {
    if (showing) return;
    if (!later) return write();
    void later().then(
      ({ status }) =>
        status === 'cancelled' && !pending() && !binding.closed && show(store.snapshot(), UNKNOWN),
    );
  }

  function onState(state: unknown): void {
    // A new value that no write made: the slice now follows another row, which the edits are not for.
    const moved = !Object.is(state, written);
    written = state;
    if (moved) later?.cancel();
    show(state, moved ? UNKNOWN : shown);
  }

  function flush(): void {
    if (pending()) write();
  }

  function disconnect(): void {
    flush();
    binding.unsubscribe();
    later?.cancel();
  }

  if (later && typeof window !== 'undefined') {
    // Captured, so that the edit is written before the store's own listener saves for the last time.
    for (const type of ['pagehide', 'visibilitychange']) {
      binding.add(fromEvent(window, type, { capture: true }).subscribe(flush));
    }
  }
  binding.add(control.valueChanges.subscribe(onEdit));
  binding.add(store.changes$.subscribe(({ state }) => (written = state)));
  binding.add(store.state$.subscribe({ next: onState, complete: disconnect }));
  return { disconnect };
}
