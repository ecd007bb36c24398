import { isSignal, Signal } from '@angular/core';
import { OrEmpty } from '../places/or-empty';
import { Part, Place } from '../places/place';
import { peek, Row } from './row';

/** The location that a place has now. It is the place itself, unless a row on the way follows a signal, or `keyOf` gives the rows other keys. */
export function pin(place: Place, keyOf?: (row: Place) => unknown): Place {
  if (!place.parent) return place;
  const parent = pin(place.parent, keyOf);
  if (place instanceof Row && (keyOf || isSignal(place.key))) {
    return new Row(parent, place.axis, keyOf ? keyOf(place) : peek(place.key as Signal<unknown>));
  }
  if (parent === place.parent) return place;
  if (place instanceof Row) return new Row(parent, place.axis, place.key);
  if (place instanceof Part) return new Part(parent, place.axis, place.key);
  if (place instanceof OrEmpty) return new OrEmpty(parent, place.empty);
  return new Place(place.root, place.owner, parent);
}
