import { HttpInterceptorFn, provideHttpClient, withInterceptors } from '@angular/common/http';
import { RestOptions, RestStore } from 'ngx-signal-store/http';
import { inApp, startApp } from './app';
import { serve } from './rest';

/** A row of `/rest/heroes`. */
export interface Hero {
  id: string | number;
  name: string;
  teamId?: number | string;
}

/** The rows that the server starts with. */
export const HEROES: Hero[] = [
  { id: 1, name: 'Ada', teamId: 1 },
  { id: 2, name: 'Bo', teamId: 2 },
];

/** Call options with headers that tell the server how to misbehave. */
export const wrong = (headers: Record<string, string>) => ({ options: { headers } });

/** Call options that delay the reply. */
export const slow = (ms: number) => wrong({ 'x-delay': `${ms}` });

/** Call options that make the server answer 500. */
export const FAILS = wrong({ 'x-status': '500' });

/** An optimistic store on `/rest/heroes`. */
export const create = (options: Partial<RestOptions<Hero>> = {}, rows = HEROES) =>
  inApp(() => new RestStore<Hero>(rows, { url: '/rest/heroes', optimistic: true, ...options }));

/** A store's rows, each as `1 Ada`. */
export const shown = (store: RestStore<Hero>) =>
  store.snapshot().map(({ id, name }) => `${id} ${name}`);

/** Resets the server and starts an app. Returns the lists that its errors and requests go into. */
export async function startRestApp() {
  const requests: string[] = [];
  const log: HttpInterceptorFn = (request, next) => {
    const body = request.body ? ` ${JSON.stringify(request.body)}` : '';
    requests.push(`${request.method} ${request.urlWithParams}${body}`);
    return next(request);
  };
  const errors = startApp({}, [provideHttpClient(withInterceptors([log]))]);
  await serve({ heroes: HEROES, teams: [{ id: 1 }, { id: 2 }] });
  return { errors, requests };
}
