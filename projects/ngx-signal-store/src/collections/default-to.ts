import { computed } from '@angular/core';
import type { Place } from '../places/place';

/** Makes a mounted collection read as empty while its key is missing. Nothing is written until it has an item. */
export function defaultTo<T>(place: Place<T>, empty: T): void {
  const parent = place.parent as Place<T | undefined> | undefined;
  if (!parent) return;
  const lift = place.lift.bind(place);
  place.get = (state) => parent.get(state) ?? empty;
  place.baseline = (which) => parent.baseline(which) ?? empty;
  place.signal = () => computed(() => parent.watch().read() ?? empty);
  place.lift = (write) => {
    const { update } = write;
    write.update = (value) => {
      const next = update(value ?? empty);
      return next === (value ?? empty) ? value : next;
    };
    return lift(write);
  };
}
