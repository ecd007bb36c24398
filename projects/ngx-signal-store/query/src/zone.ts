import { NgZone } from '@angular/core';
import { timeoutManager, TimeoutProvider } from '@tanstack/query-core';

/** What is needed of a zone of zone.js. */
interface ZoneLike {
  readonly parent: ZoneLike;
  run<R>(fn: () => R): R;
}

const currentZone = (): ZoneLike | undefined =>
  (globalThis as { Zone?: { current: ZoneLike } }).Zone?.current;

/** Runs `fn` outside the zone of whichever app is calling. */
export function outsideZone<R>(fn: () => R): R {
  const zone = currentZone();
  return zone && NgZone.isInAngularZone() ? zone.parent.run(() => outsideZone(fn)) : fn();
}

// TanStack has one provider of timers for all clients, so this one holds nothing of any app.
const TIMERS: TimeoutProvider = {
  setTimeout: (callback, delay) => outsideZone(() => setTimeout(callback, delay)),
  clearTimeout: (id) => clearTimeout(id as number),
  setInterval: (callback, delay) => outsideZone(() => setInterval(callback, delay)),
  clearInterval: (id) => clearInterval(id as number),
};

/** With zone.js, a cache timer would otherwise keep the app from becoming stable for minutes. */
export function keepTimersOutsideZone(): void {
  if (currentZone()) timeoutManager.setTimeoutProvider(TIMERS);
}
