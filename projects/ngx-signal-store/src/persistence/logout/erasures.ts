import { inject, InjectionToken, Injector, NgZone } from '@angular/core';
import { fromEvent } from 'rxjs';
import { attempt } from '../../utils/attempt';
import { lifetimeOf } from '../../utils/lifetime';

/** Logout leaves keys with this prefix alone. */
const MARK = 'signal-store-erasing:';

/** Stands for all the default keys of the global storage. */
export const DEFAULT_KEYS = '*';

/**
 * The removals that logouts have begun and not finished. Each has a mark in local storage, since a
 * page that is reloaded at once never finishes it. Whoever opens that data next does so instead.
 */
export class Erasures {
  readonly #app: Injector;
  readonly #own = new Map<string, number>();

  constructor(app: Injector) {
    this.#app = app;
  }

  /** The time of the logout that has yet to erase something, or 0. */
  timeOf(what: string): number {
    return this.#own.get(what) ?? (Number(attempt(() => localStorage[MARK + what])) || 0);
  }

  /** Keeps a mark until `work` is over. */
  async during(what: string, time: number, work: Promise<unknown>): Promise<void> {
    const mark = (): unknown => attempt(() => localStorage.setItem(MARK + what, `${time}`));
    const lifetime = lifetimeOf(this.#app);
    this.#own.set(what, time);
    mark();
    // Many apps also empty local storage when they log out.
    const listen = (): void => lifetime.add(fromEvent(window, 'pagehide').subscribe(mark));
    attempt(() => this.#app.get(NgZone).runOutsideAngular(listen));
    await work;
    lifetime.unsubscribe();
    if (this.#own.get(what) === time) this.#own.delete(what);
    this.finish(what, time);
  }

  /** Removes a mark, unless a later logout has renewed it. */
  finish(what: string, time: number): void {
    attempt(() => localStorage[MARK + what] === `${time}` && localStorage.removeItem(MARK + what));
  }
}

/** The unfinished removals of one app. */
export const ERASURES = /* @__PURE__ */ new InjectionToken<Erasures>('erasures', {
  factory: () => new Erasures(inject(Injector)),
});
