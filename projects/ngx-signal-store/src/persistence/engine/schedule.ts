import type { NgZone } from '@angular/core';
import type { SharedPersistOptions } from '../../stores/persist-options';

/** When a store is saved. */
export interface Schedule {
  /** Saves at the end of this tick or, with a debounce, once writes have paused. */
  soon(skipDebounce: boolean): void;
  /** Drops the save that is waiting. */
  cancel(): void;
}

/** Makes one call of `save` out of a run of writes. `save` must cancel the schedule. */
export function scheduleSaves(
  save: () => void,
  { debounce = 0, maxWait = debounce * 5 }: SharedPersistOptions,
  zone: NgZone,
): Schedule {
  let queued = false;
  /** Runs from the first waiting write, for `debounce` and then for the rest of `maxWait`. */
  let first: ReturnType<typeof setTimeout> | undefined;
  /** Runs from the latest write, if there is more than one. */
  let latest: typeof first;
  const onFirst = (): void => {
    if (!latest || maxWait <= debounce) save();
    // A timer takes a longer delay for none at all.
    else if (maxWait < 2 ** 31) first = setTimeout(save, maxWait - debounce);
  };
  return {
    soon(skipDebounce) {
      if (queued) return;
      clearTimeout(latest);
      queued = !debounce || skipDebounce;
      zone.runOutsideAngular(() => {
        if (queued) void Promise.resolve().then(() => queued && save());
        else if (first) latest = setTimeout(save, debounce);
        else first = setTimeout(onFirst, Math.min(debounce, maxWait));
      });
    },
    cancel() {
      clearTimeout(first);
      clearTimeout(latest);
      first = latest = undefined;
      queued = false;
    },
  };
}
