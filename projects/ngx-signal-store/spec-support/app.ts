import {
  ApplicationRef,
  computed,
  createEnvironmentInjector,
  DestroyRef,
  EnvironmentInjector,
  ErrorHandler,
  runInInjectionContext,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  provideSignalStore,
  provideStores,
  SignalStoreConfig,
  SignalStoreError,
  StoreFeature,
  withDefaults,
  withPersistence,
} from 'ngx-signal-store';
import { Observable } from 'rxjs';

let provide = provideSignalStore;

/** Defines a suite twice. The second time, `startApp` provides only persistence and some `features`. */
export function describeUnderBothProviders(
  title: string,
  features: StoreFeature[],
  suite: () => void,
) {
  describe(title, suite);
  describe(`under provideStores, ${title}`, () => {
    beforeAll(() => {
      provide = ({ persist, ...defaults } = {}) =>
        provideStores(withDefaults(defaults), withPersistence(persist || undefined), ...features);
    });
    afterAll(() => (provide = provideSignalStore));
    suite();
  });
}

/** Starts a new app, ending the last as a reload would. Returns what reaches `ErrorHandler`. */
export function startApp(config: SignalStoreConfig | null = {}, providers: unknown[] = []) {
  const errors: SignalStoreError[] = [];
  TestBed.resetTestingModule();
  TestBed.configureTestingModule({
    providers: [
      config ? provide(config) : [],
      {
        provide: ErrorHandler,
        useValue: { handleError: (error: SignalStoreError) => errors.push(error) },
      },
      providers,
    ],
  });
  return errors;
}

/** Runs `fn` in the app's injection context. */
export function inApp<T>(fn: () => T): T {
  return TestBed.runInInjectionContext(fn);
}

/** Runs `fn` in an injector of its own, and gives the result with a way to destroy that. */
export function inScope<T>(fn: () => T): [T, () => void] {
  const app = TestBed.inject(EnvironmentInjector);
  const injector = createEnvironmentInjector([], app);
  // Angular leaves child injectors alive, and their stores would go on hearing the page's events.
  app.get(DestroyRef).onDestroy(() => injector.destroyed || injector.destroy());
  return [runInInjectionContext(injector, fn), () => injector.destroy()];
}

/** Runs the pending effects. */
export function tick() {
  TestBed.inject(ApplicationRef).tick();
}

/** Waits for a timer, and so for all microtasks. */
export function sleep(ms = 0) {
  return new Promise<void>((resolve) => setTimeout(resolve, ms));
}

/** Waits until something holds. */
export async function until(condition: () => unknown) {
  for (let tries = 0; !(await condition()); tries++) {
    if (tries > 2000) throw new Error(`Still false: ${condition}`);
    await sleep(2);
  }
}

/** The list that an observable's values go into. */
export function collect<T>(source: Observable<T>): T[] {
  const values: T[] = [];
  source.subscribe((value) => values.push(value));
  return values;
}

/** Reads each signal once. The result reads them again, and gives the positions of those that were woken. */
export function watchAll(signals: (() => unknown)[]) {
  let woken: number[] = [];
  const readers = signals.map((read, at) => computed(() => (woken.push(at), read())));
  const check = () => {
    woken = [];
    readers.forEach((reader) => reader());
    return woken;
  };
  check();
  return check;
}

/** Matches a `SignalStoreError` with a code. */
export function withCode(code: string) {
  return (error: unknown) => error instanceof SignalStoreError && error.code === code;
}

/** The codes of reported errors. */
export function codes(errors: SignalStoreError[]): string[] {
  return errors.map(({ code }) => code);
}

/** How many of the objects are gone after garbage collection. */
export async function collected(refs: WeakRef<object>[]) {
  const gone = () => refs.filter((ref) => !ref.deref()).length;
  // The engine may hold an object for a moment, while it compiles code that has seen it.
  for (let round = 0; round < 10 && gone() < refs.length; round++) {
    await sleep(round * 10);
    (globalThis as unknown as { gc(): void }).gc();
  }
  return gone();
}
