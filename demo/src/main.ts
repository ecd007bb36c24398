import { provideHttpClient, withInterceptors } from '@angular/common/http';
import { provideBrowserGlobalErrorListeners } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideRouter, withComponentInputBinding } from '@angular/router';
import { provideSignalStore } from 'ngx-signal-store';
import { provideStoreQuery } from 'ngx-signal-store/query';
import { App } from './app/app';
import { badNetwork } from './app/heroes/network';
import { routes } from './app/routes';

bootstrapApplication(App, {
  providers: [
    provideBrowserGlobalErrorListeners(),
    provideRouter(routes, withComponentInputBinding()),
    provideHttpClient(withInterceptors([badNetwork])),
    provideStoreQuery({ defaultOptions: { queries: { staleTime: 30_000, retry: false } } }),
    // DevTools is on in the production build too, since showing it is the demo's job.
    provideSignalStore({ devtools: { name: 'ngx-signal-store demo' } }),
  ],
}).catch(console.error);
