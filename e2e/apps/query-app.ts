import '@angular/compiler';
import { HttpClient, provideHttpClient, withFetch } from '@angular/common/http';
import { Component, inject, InjectionToken, provideZoneChangeDetection } from '@angular/core';
import { provideClientHydration, withNoHttpTransferCache } from '@angular/platform-browser';
import { QueryCache } from '@tanstack/query-core';
import { EntityStore } from 'ngx-signal-store';
import { provideStoreQuery, storeQuery } from 'ngx-signal-store/query';
import { map } from 'rxjs';

/** Where the notes of this page's user are. Every user has the same query key. */
export const API = new InjectionToken<string>('api');

@Component({
  selector: 'app-root',
  template: `
    @for (note of query.rows(); track note.id) {
      <p>{{ note.text }} {{ note.day.getUTCFullYear() }}</p>
    }
    <button (click)="query.reload()">{{ twin.status() }}</button>
  `,
})
export class App {
  readonly #request = inject(HttpClient)
    .get<{ id: number; text: string }[]>(inject(API))
    .pipe(map((notes) => notes.map((note) => ({ ...note, day: new Date('2020-06-01') }))));
  readonly #options = () => ({
    queryKey: ['notes'],
    queryFn: () => this.#request,
    gcTime: 600_000,
    refetchInterval: 600_000,
  });
  readonly notes = new EntityStore<{ id: number; text: string; day: Date }>([]);
  readonly query = storeQuery(this.#options, { into: this.notes, transfer: true });
  readonly twin = storeQuery(this.#options, { transfer: true });
}

/** One config for all requests, as in an app's `app.config.ts`. */
const CONFIG = { queryCache: new QueryCache({ onError: console.error }) };

export const providers = (api: string) => [
  'Zone' in globalThis ? provideZoneChangeDetection() : [],
  provideClientHydration(withNoHttpTransferCache()),
  provideHttpClient(withFetch()),
  provideStoreQuery(CONFIG),
  { provide: API, useValue: api },
];
