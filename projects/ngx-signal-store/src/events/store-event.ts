import { untracked } from '@angular/core';
import { map, Observable, Subject } from 'rxjs';
import { deliverAfter } from '../core/delivery';
import { InjectorOptions, lifeOf, requireInjector } from '../core/lifetime';
import { ACTION } from '../core/source';

/** Something that happens, to which any number of stores can connect. */
export interface StoreEvent<T = void> extends Observable<T> {
  readonly name: string;
  emit(value: T): void;
}

/** One occurrence of an event. `via` is the relay that brought it, which must not send it back. */
export interface Occurrence {
  readonly value: unknown;
  readonly via?: object;
}

/** The occurrences behind each event. */
export const occurrences = /* @__PURE__ */ new WeakMap<object, Subject<Occurrence>>();

/** Tells every store of an occurrence, and only then their listeners. */
export function occur(subject: Subject<Occurrence>, occurrence: Occurrence): void {
  untracked(() => deliverAfter(() => subject.next(occurrence)));
}

/**
 * Makes an event. Its name labels the writes that it causes. It ends with its injection context.
 *
 * @example
 * readonly ordered = storeEvent<Order>('ordered');
 * // In any store:
 * this.connect('count', events.ordered, ({ count }) => count + 1);
 */
export function storeEvent<T = void>(name: string, options?: InjectorOptions): StoreEvent<T> {
  const subject = new Subject<Occurrence>();
  lifeOf(requireInjector(name, options)).add(() => subject.complete());
  const event = Object.assign(subject.asObservable().pipe(map(({ value }) => value as T)), {
    name,
    [ACTION]: name,
    emit: (value: T) => occur(subject, { value }),
  });
  occurrences.set(event, subject);
  return event;
}
