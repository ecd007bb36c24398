import { untracked } from '@angular/core';
import { map, Observable, Subject } from 'rxjs';
import { deliverAfter } from '../core/delivery';
import { ACTION } from '../sources/source';
import { InjectorOptions, lifetimeOf, requireInjector } from '../utils/lifetime';

/** An observable with an `emit` method. Any number of stores can connect to it. */
export interface StoreEvent<T = void> extends Observable<T> {
  readonly name: string;
  emit(value: T): void;
}

/** One occurrence of an event. One that a relay brought is not sent on, by any relay. */
export interface Occurrence {
  readonly value: unknown;
  readonly relayed?: boolean;
}

/** What is behind an event. `sender` lets a page tell its own messages, if the server echoes them. */
export interface Channel {
  readonly subject: Subject<Occurrence>;
  sender?: string;
}

/** The channel of each event. */
export const channels = /* @__PURE__ */ new WeakMap<object, Channel>();

/** Tells every store of an occurrence, and only then their listeners. */
export function occur(subject: Subject<Occurrence>, occurrence: Occurrence): void {
  untracked(() => deliverAfter(() => subject.next(occurrence)));
}

/**
 * Creates an event. Its name labels the writes that it causes. It completes when its injector is destroyed.
 *
 * @example
 * readonly ordered = storeEvent<Order>('ordered');
 * // In any store:
 * this.connect('count', events.ordered, ({ count }) => count + 1);
 */
export function storeEvent<T = void>(name: string, options?: InjectorOptions): StoreEvent<T> {
  const subject = new Subject<Occurrence>();
  lifetimeOf(requireInjector(name, options)).add(() => subject.complete());
  const event = Object.assign(subject.asObservable().pipe(map(({ value }) => value as T)), {
    name,
    [ACTION]: name,
    emit: (value: T) => occur(subject, { value }),
  });
  channels.set(event, { subject });
  return event;
}
