import { Location } from '@angular/common';
import { DestroyRef, inject, Injectable, Injector, PendingTasks } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import {
  ActivatedRoute,
  NavigationBehaviorOptions,
  NavigationCancel,
  NavigationEnd,
  NavigationError,
  NavigationSkipped,
  ParamMap,
  Params,
  Router,
  UrlTree,
} from '@angular/router';
import { batch, ɵreport } from 'ngx-signal-store';
import { HistoryQuota } from './history-quota';

/** What `UrlSync` needs of a binding. */
export interface UrlBinding {
  /** The route of the page that made it, if a page did. */
  readonly route: ActivatedRoute | null;
  /** The root store that it writes to. */
  readonly root: object;
  /** Takes the URL's values, except for keys that were written since. */
  read(params: ParamMap): void;
  /** The parameters that were written and differ from the URL's. An empty list removes one. */
  takeChanges(params: ParamMap): { name: string; texts: string[]; push: boolean }[];
}

/** Makes one navigation of all that an app's bindings have written, and never cuts off another. */
@Injectable({ providedIn: 'root' })
export class UrlSync {
  readonly bindings = new Set<UrlBinding>();
  readonly #router = inject(Router);
  readonly #location = inject(Location);
  readonly #injector = inject(Injector);
  readonly #pendingTasks = inject(PendingTasks);
  readonly #quota = new HistoryQuota();
  #timer?: ReturnType<typeof setTimeout>;
  #scheduled = false;

  constructor() {
    inject(DestroyRef).onDestroy(() => clearTimeout(this.#timer));
    const endings = [NavigationEnd, NavigationCancel, NavigationError, NavigationSkipped];
    this.#router.events.pipe(takeUntilDestroyed()).subscribe((event) => {
      if (event instanceof NavigationEnd) this.#read();
      if (endings.some((ending) => event instanceof ending)) this.schedule();
    });
  }

  /** The URL that the app is at, or on its way to. */
  url(): UrlTree {
    const router = this.#router;
    return (
      router.currentNavigation()?.finalUrl ??
      router.parseUrl(router.navigated ? router.url : this.#location.path(true))
    );
  }

  schedule(): void {
    if (!this.#scheduled) queueMicrotask(() => this.#flush());
    this.#scheduled = true;
  }

  /** Whether a binding's page is on screen. A `RouteReuseStrategy` may keep one alive that is not. */
  isAttached({ route }: UrlBinding): boolean {
    const holds = (parent: ActivatedRoute): boolean =>
      parent === route || parent.children.some(holds);
    return !route?.routeConfig || holds(this.#router.routerState.root);
  }

  /** Makes one change to a root store out of `first` and of what its bindings read from the URL. */
  readInto(root: object, first?: (params: ParamMap) => void): void {
    const { queryParamMap } = this.url();
    const own = [...this.bindings].filter(
      (binding) => binding.root === root && this.isAttached(binding),
    );
    const readAll = (): void => own.forEach((binding) => binding.read(queryParamMap));
    batch(() => {
      (first ?? readAll)(queryParamMap);
      // `linkKey` may have answered one parameter by changing another, but the URL has the last word.
      readAll();
    }, 'query params');
  }

  #read(): void {
    for (const root of new Set([...this.bindings].map(({ root }) => root))) this.readInto(root);
  }

  #flush(): void {
    if (this.#waitForQuota()) return;
    this.#scheduled = false;
    if (!this.bindings.size || this.#router.currentNavigation()) return;
    const { root, queryParams, queryParamMap, fragment } = this.url();
    const changes = [...this.bindings].flatMap((binding) => {
      const own = binding.takeChanges(queryParamMap);
      return this.isAttached(binding) ? own : [];
    });
    // After a navigation that a guard refused, this takes the state back to the URL.
    if (!changes.length) return this.#read();
    const next: Params = { ...queryParams };
    for (const { name, texts } of changes) {
      if (texts.length) next[name] = texts.length > 1 ? texts : texts[0];
      else delete next[name];
    }
    this.#quota.spend();
    this.#router
      .navigateByUrl(
        new UrlTree(root, next, fragment),
        this.#extras(changes.some(({ push }) => push)),
      )
      // It is looked up late, since the app's error handler may itself inject a bound store.
      .catch((error) => ɵreport(this.#injector, error));
  }

  /** Puts off the next flush, if a navigation now might be one too many for the browser. */
  #waitForQuota(): boolean {
    const { wait } = this.#quota;
    if (!wait) return false;
    const release = this.#pendingTasks.add();
    this.#timer = setTimeout(() => (this.#flush(), release()), wait);
    return true;
  }

  /** A write changes the parameters, and keeps the scroll position, a masked address and the entry's state. */
  #extras(push: boolean): NavigationBehaviorOptions {
    const { browserUrl, skipLocationChange } =
      this.#router.lastSuccessfulNavigation()?.extras ?? {};
    const replaceUrl = !push || browserUrl !== undefined;
    const entries = Object.entries((replaceUrl && this.#location.getState()) || {});
    const own = entries.filter(([key]) => key !== 'navigationId' && !key.startsWith('ɵ'));
    const state = own.length ? Object.fromEntries(own) : undefined;
    return { replaceUrl, browserUrl, skipLocationChange, state, scroll: 'manual' };
  }
}
