import { SignalStore } from 'ngx-signal-store';
import { inApp } from './app';

/** A state with a plain, a nullable and an optional key. */
export interface State {
  count: number;
  prefs: { font?: string; size: number } | null;
  note?: string;
}

/** A store with a count and preferences. */
export const create = (options = {}) =>
  inApp(() => new SignalStore<State>({ count: 0, prefs: { font: 'serif', size: 1 } }, options));
