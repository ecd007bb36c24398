import { HttpErrorResponse, HttpInterceptorFn } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { SignalStore } from 'ngx-signal-store';
import { throwError } from 'rxjs';

/** The switches that make the demo's connection bad. They are saved, and the same in every tab. */
@Injectable({ providedIn: 'root' })
export class Network extends SignalStore<{ offline: boolean; failing: boolean; latency: number }> {
  readonly offline = this.slice('offline');
  readonly failing = this.slice('failing');
  readonly latency = this.slice('latency');

  constructor() {
    super(
      { offline: false, failing: false, latency: 400 },
      { name: 'network', persist: 'local', devtools: false },
    );
  }
}

/** Treats each request as the switches say. A real app needs none of this. */
export const badNetwork: HttpInterceptorFn = (request, next) => {
  const { offline, failing, latency } = inject(Network).snapshot();
  if (offline) return throwError(() => new HttpErrorResponse({ url: request.url, status: 0 }));
  const setHeaders = { 'x-latency': `${latency}`, ...(failing && { 'x-fail': 'yes' }) };
  return next(request.clone({ setHeaders }));
};
