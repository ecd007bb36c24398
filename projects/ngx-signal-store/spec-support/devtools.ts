import { DevtoolsOptions, SignalStore, StoreOptions } from 'ngx-signal-store';
import { inApp, startApp } from './app';
import { FakeExtension, useFakeExtension } from './extension';
import { useEmptyStorage } from './storage';

/** The state of a `Counter`. */
export interface State {
  n: number;
  extra?: unknown;
}

/** A store with a method that DevTools names its rows after. */
export class Counter extends SignalStore<State> {
  constructor(options: StoreOptions<State> = {}) {
    super({ n: 0 }, { name: 'counter', ...options });
  }
  get n() {
    return this.snapshot().n;
  }
  increment() {
    return this.setState(({ n }) => ({ n: n + 1 }));
  }
}

/** Calls `fn` `count` times. */
export const times = (count: number, fn: () => unknown) => Array.from({ length: count }, fn);

/**
 * Gives a suite `start`, which starts an app with DevTools and returns a connected counter, and
 * `jump`. `onStart` gets the monitor and the errors of each app that `start` starts.
 */
export function useDevtools(
  onStart: (app: { monitor: FakeExtension; errors: ReturnType<typeof startApp> }) => unknown,
) {
  const install = useFakeExtension();
  let monitor: FakeExtension;
  useEmptyStorage();

  async function start(devtools: DevtoolsOptions = {}, options: StoreOptions<State> = {}) {
    const errors = startApp({ devtools });
    monitor = install();
    onStart({ monitor, errors });
    const counter = inApp(() => new Counter(options));
    await monitor.connected();
    return counter;
  }
  const jump = (actionId: number) => monitor.press('JUMP_TO_ACTION', { actionId });

  return { install, start, jump };
}
