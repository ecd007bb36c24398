import type { Injector } from '@angular/core';
import type { Subscription } from 'rxjs';
import type { Moment } from '../../utils/moment';
import type { Layout } from '../format/upgrade';
import type { Holding, SavedRoot } from './saved-root';

/** One store's hold on one storage key. */
export interface Slot extends Layout, Holding {
  readonly app: Injector;
  readonly saved: SavedRoot;
  /** The name of the storage, if it is a web storage. */
  readonly web?: 'local' | 'session';
  /** The app's last logout before the store took this key, if that concerns the store. */
  readonly since?: Moment;
  /** Ends when the store moves on to another key. */
  readonly attached: Subscription;
}
