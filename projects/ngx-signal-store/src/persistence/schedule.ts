import type { NgZone } from '@angular/core';
import type { Subscription } from 'rxjs';

/** When a store is saved. */
export interface Schedule {
  /** Saves at the end of this task or, with a debounce, once writes have paused. */
  soon(): void;
  /** Drops the save that is waiting. */
  cancel(): void;
}

/** Makes one call of `save` out of a run of writes. */
export function scheduleSaves(
  save: () => void,
  debounce: number | undefined,
  lifetime: Subscription,
  zone: NgZone,
): Schedule {
  let queued = false;
  let timer: ReturnType<typeof setTimeout> | undefined;
  return {
    soon() {
      if (queued) return;
      clearTimeout(timer);
      // A write during the store's teardown leaves no timer behind.
      queued = !debounce || lifetime.closed;
      zone.runOutsideAngular(() => {
        if (queued) void Promise.resolve().then(() => queued && save());
        else timer = setTimeout(save, debounce);
      });
    },
    cancel() {
      clearTimeout(timer);
      queued = false;
    },
  };
}
