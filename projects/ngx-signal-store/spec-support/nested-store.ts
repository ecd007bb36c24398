import { SignalStore } from 'ngx-signal-store';
import { inApp } from './app';

/** A store with nested state to take slices of. */
export const create = () =>
  inApp(
    () =>
      new SignalStore(
        { user: { name: 'Ada', address: { city: 'London' } }, celsius: 0 },
        { name: 'root' },
      ),
  );
