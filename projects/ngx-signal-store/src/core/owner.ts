import type { Injector } from '@angular/core';
import type { Lifetime } from '../utils/lifetime';

/** What every store has, root or mounted. */
export interface Owner {
  readonly store: object;
  readonly name: string;
  readonly injector: Injector;
  /** Closes when the store is destroyed, and takes along whatever was added to it. */
  readonly lifetime: Lifetime;
}
