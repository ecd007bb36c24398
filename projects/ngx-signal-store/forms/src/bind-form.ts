import { afterNextRender, ChangeDetectorRef, untracked } from '@angular/core';
import { AbstractControl, FormArray, FormGroup } from '@angular/forms';
import {
  Change,
  Connection,
  InjectorOptions,
  Target,
  task,
  ValueStore,
  ɵaddHooks,
  ɵenqueue,
  ɵonEpochEnd,
  ɵplaceOf,
  ɵScope,
} from 'ngx-signal-store';
import { fromEvent, of, Subscription } from 'rxjs';
import { CreateRow, FormMirror, UNKNOWN } from './form-mirror';
import { HeldEdits } from './held-edits';

/** The options of `bindForm`. */
export interface BindFormOptions extends InjectorOptions {
  /** Creates the control for a row of the state that has none in its form array. */
  createRow?: CreateRow;
  /** How many milliseconds must pass without an edit before the state is written. Default: none. */
  debounce?: number;
  /** Holds edits back while the form is invalid or pending. */
  validOnly?: boolean;
}

/**
 * Binds a reactive form to a store or a slice, in both directions. The form starts with the state's values.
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
  const { createRow, debounce, validOnly } = options;
  // Without an injection context, the binding lasts as long as the store.
  const store = new ValueStore<unknown>(target, {
    name: 'bindForm',
    injector: options.injector,
  });
  const place = ɵplaceOf(store);
  const { injector, lifetime } = place.owner;
  const view = injector.get(ChangeDetectorRef, null);
  const rebindSoon = (): unknown =>
    lifetime.closed || untracked(() => afterNextRender(() => rebind(control), { injector }));
  const mirror = new FormMirror(control, place.rules(), createRow, rebindSoon);
  const scope = new ɵScope(place);
  const held = new HeldEdits(place);
  const binding = new Subscription();
  /** The state that the form shows, with the held edits on top. */
  let shown: unknown = UNKNOWN;
  /** Where that state is. It changes when the slice follows a signal to another row. */
  let { path } = scope;
  let showing = false;
  /** The form's value when its edits were last taken. */
  let taken: unknown;

  // A task, so that the app is not stable while an edit waits.
  const later = debounce
    ? task(() => of(null), {
        name: 'form',
        strategy: 'switch',
        debounce,
        injector,
        onSuccess: flush,
      })
    : undefined;
  const isDebouncing = (): boolean => !!later && untracked(later.pending);

  function show(state: unknown, previous = shown): void {
    shown = held.applyTo(state);
    showing = true;
    try {
      if (!mirror.show(previous, shown)) return;
      // A handler of the form's own may have answered one change by overwriting another.
      mirror.show(UNKNOWN, shown);
      // A form array's controls are no signal, so a view that lists them must be told.
      view?.markForCheck();
    } finally {
      showing = false;
    }
  }

  function flush(): void {
    flushWith(() => held.write());
  }

  /** For a feature that needs the typing now, perhaps in the middle of a batch. */
  function flushEarly(): void {
    flushWith(() => held.writeUnderBatch(() => show(store.snapshot(), UNKNOWN)));
  }

  function flushWith(write: () => void): void {
    if (held.empty || (validOnly && (control.invalid || control.pending))) return;
    write();
    // A plugin may have refused the write, and a batch delays its news.
    if (store.snapshot() !== shown || mirror.hasNewControls) show(store.snapshot(), UNKNOWN);
  }

  function onEdit(): void {
    if (showing) return;
    taken = control.value;
    const edits = mirror.takeEdits();
    followMove();
    if (edits) {
      held.add(edits);
      if (shown !== UNKNOWN) shown = edits(shown);
    }
    // A logout cancels the wait, even for a store that it leaves alone.
    if (edits && later) void later().then(() => isDebouncing() || binding.closed || flush());
    else if (!isDebouncing()) flush();
  }

  /**
   * `statusChanges` fires after `valueChanges`. It catches values that the app's own handlers have
   * set with `emitEvent: false`.
   */
  function onStatus(): void {
    if (!Object.is(taken, control.value) || !held.empty) onEdit();
  }

  /** The held edits are not meant for the row that the slice has moved to. */
  function followMove(): void {
    if (scope.isAt(path)) return;
    path = scope.path;
    flush();
    held.clear();
    show(store.snapshot(), UNKNOWN);
  }

  function onChange({ previous, state, origin }: Change): void {
    followMove();
    // The app's own write is newer than the typing. What comes from elsewhere must not replace it.
    held.rebase(previous, state, origin === 'storage' || origin === 'server');
  }

  function onState(state: unknown): void {
    followMove();
    show(state);
    // The new state may have made the form valid.
    if (!isDebouncing()) flush();
  }

  /** The last user's typing must not be written afterwards. */
  function restart(): void {
    if (held.empty) return;
    held.clear();
    ɵenqueue(() => show(store.snapshot(), UNKNOWN));
  }

  function disconnect(): void {
    if (!binding.closed) flush();
    binding.unsubscribe();
    later?.cancel();
  }

  if (later && typeof window !== 'undefined') {
    // Captured, so that the edit is written before the store's own listener saves for the last time.
    for (const type of ['pagehide', 'visibilitychange']) {
      binding.add(fromEvent(window, type, { capture: true }).subscribe(flush));
    }
  }
  if (later) ɵaddHooks(place.root, { flush: flushEarly }, binding);
  ɵonEpochEnd(place.root, restart, binding);
  binding.add(control.valueChanges.subscribe(onEdit));
  binding.add(control.statusChanges.subscribe(onStatus));
  place.follow(followMove, binding);
  binding.add(store.changes$.subscribe(onChange));
  binding.add(store.state$.subscribe({ next: onState, complete: disconnect }));
  return { disconnect };
}

/**
 * Makes the form's directives look up their controls again, as a template that tracks rows by index
 * needs after they have moved. Angular does so when the top of a form gains a control, even one that it has.
 */
function rebind({ root }: AbstractControl): void {
  if (root instanceof FormArray) root.push([], { emitEvent: false });
  else if (root instanceof FormGroup) {
    const [[name, control]] = Object.entries(root.controls);
    root.addControl(name, control, { emitEvent: false });
  }
}
