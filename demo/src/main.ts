import { provideBrowserGlobalErrorListeners } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideRouter } from '@angular/router';
import { provideSignalStore } from 'ngx-signal-store';
import { App } from './app/app';
import { routes } from './app/routes';

bootstrapApplication(App, {
  providers: [
    provideBrowserGlobalErrorListeners(),
    provideRouter(routes),
    // DevTools is on in the production build too, since showing it is the demo's job.
    provideSignalStore({ devtools: { name: 'ngx-signal-store demo' } }),
  ],
}).catch(console.error);
