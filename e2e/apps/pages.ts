import '@angular/compiler';
import { Component, ErrorHandler, inject, Injectable } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import {
  ActivatedRouteSnapshot,
  BaseRouteReuseStrategy,
  DetachedRouteHandle,
  provideRouter,
  Router,
  RouteReuseStrategy,
  RouterOutlet,
  withInMemoryScrolling,
} from '@angular/router';
import { SignalStore } from 'ngx-signal-store';
import { bindQueryParams } from 'ngx-signal-store/router';

type PageStore = SignalStore<{ page: number }>;

/** What a test can reach. Each store is there once its page has been visited. */
const pages = { errors: [] as string[] } as {
  errors: string[];
  router: Router;
  list: PageStore;
  orders: PageStore;
};
declare global {
  interface Window {
    pages: typeof pages;
  }
}
window.pages = pages;

function pageOf(name: 'list' | 'orders') {
  @Component({
    selector: `app-${name}`,
    template: `<h1 style="height: 300vh">{{ name }} {{ store.state().page }}</h1>`,
  })
  class Page {
    readonly name = name;
    readonly store = (pages[name] = new SignalStore({ page: 1 }));
    readonly binding = bindQueryParams(this.store, { page: 'number' }, { history: 'replace' });
  }
  return { path: name, component: Page };
}

/** Keeps the list alive while another page shows. */
class KeepList extends BaseRouteReuseStrategy {
  #kept: DetachedRouteHandle | null = null;
  override shouldDetach = ({ routeConfig }: ActivatedRouteSnapshot) => routeConfig?.path === 'list';
  override store = (_: unknown, handle: DetachedRouteHandle | null) => void (this.#kept = handle);
  override shouldAttach = (route: ActivatedRouteSnapshot) => !!this.retrieve(route);
  override retrieve = (route: ActivatedRouteSnapshot) =>
    this.shouldDetach(route) ? this.#kept : null;
}

@Injectable({ providedIn: 'root' })
class DebugStore extends SignalStore<{ debug: boolean }> {
  constructor() {
    super({ debug: false });
    bindQueryParams(this, { debug: 'boolean' });
  }
}

/** It injects a store that is bound to the URL. */
class Handler implements ErrorHandler {
  readonly store = inject(DebugStore);
  handleError(error: unknown) {
    pages.errors.push(`${error}`);
  }
}

@Component({ selector: 'app-root', imports: [RouterOutlet], template: '<router-outlet />' })
class App {
  readonly router = (pages.router = inject(Router));
}

document.head.append(Object.assign(document.createElement('base'), { href: '/' }));
void bootstrapApplication(App, {
  providers: [
    provideRouter(
      [pageOf('list'), pageOf('orders')],
      withInMemoryScrolling({ scrollPositionRestoration: 'enabled' }),
    ),
    { provide: RouteReuseStrategy, useFactory: () => new KeepList() },
    { provide: ErrorHandler, useFactory: () => new Handler() },
  ],
});
