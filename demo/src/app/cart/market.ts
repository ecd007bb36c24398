import { Injectable } from '@angular/core';
import { toObservable } from '@angular/core/rxjs-interop';
import { SignalStore } from 'ngx-signal-store';
import { interval, map, of, switchMap } from 'rxjs';
import { PRODUCTS } from './catalog';

/** Stands in for a server that sets prices. Its switches are a store, so Log out resets them. */
@Injectable({ providedIn: 'root' })
export class Market {
  readonly #switches = new SignalStore(
    { live: false, express: false },
    { name: 'market', persist: { pick: ['express'] }, devtools: false },
  );
  readonly live = this.#switches.slice('live');
  readonly express = this.#switches.slice('express');

  /** The price of shipping, as a signal. */
  readonly shipping = this.#switches.select(({ express }) => (express ? 900 : 400));

  /** The price of each product, as an observable. While `live`, it drifts. */
  readonly prices$ = toObservable(this.live).pipe(
    switchMap((live) => (live ? interval(1500).pipe(map(() => 0.1)) : of(0))),
    map((spread) =>
      Object.fromEntries(
        PRODUCTS.map(({ id, cents }) => [
          id,
          Math.round(cents * (1 + spread * (Math.random() - 0.5))),
        ]),
      ),
    ),
  );
}
