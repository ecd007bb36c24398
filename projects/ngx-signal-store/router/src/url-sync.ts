import { Location } from '@angular/common';
import { ErrorHandler, inject, Injectable } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import {
  NavigationCancel,
  NavigationEnd,
  NavigationError,
  NavigationSkipped,
  ParamMap,
  Params,
  Router,
  UrlTree,
} from '@angular/router';

/** What `UrlSync` needs of a binding. */
export interface UrlBinding {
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
  readonly #errors = inject(ErrorHandler);
  #scheduled = false;

  constructor() {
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

  #read(): void {
    const { queryParamMap } = this.url();
    for (const binding of [...this.bindings]) binding.read(queryParamMap);
  }

  #flush(): void {
    this.#scheduled = false;
    if (!this.bindings.size || this.#router.currentNavigation()) return;
    const { root, queryParams, queryParamMap, fragment } = this.url();
    const changes = [...this.bindings].flatMap((binding) => binding.takeChanges(queryParamMap));
    // After a navigation that a guard refused, this takes the state back to the URL.
    if (!changes.length) return this.#read();
    const next: Params = { ...queryParams };
    for (const { name, texts } of changes) {
      if (texts.length) next[name] = texts.length > 1 ? texts : texts[0];
      else delete next[name];
    }
    this.#router
      .navigateByUrl(new UrlTree(root, next, fragment), {
        replaceUrl: !changes.some(({ push }) => push),
      })
      .catch((error) => this.#errors.handleError(error));
  }
}
