import { HttpContext, HttpErrorResponse, HttpHeaders, HttpParams } from '@angular/common/http';
import { EntityId, SignalStoreError, ɵobjects } from 'ngx-signal-store';

/** Values for the `:name` parts of a URL. */
export type RestParams = Readonly<Record<string, string | number>>;

/** The options that are passed on to `HttpClient`. */
export interface RestHttpOptions {
  headers?: HttpHeaders | Record<string, string | string[]>;
  context?: HttpContext;
  withCredentials?: boolean;
  timeout?: number;
}

/** The options that every call of a `RestStore` accepts. */
export interface RestRequest {
  params?: RestParams;
  /** `HttpParams`, or an object of strings, numbers, booleans, Dates and lists of them. `null` and `undefined` are left out. */
  query?: object;
  options?: RestHttpOptions;
}

/** Fills in a URL's `:name` parts, and puts the id, if any, after its path. */
export function urlOf(
  store: string,
  { url, trailingSlash }: { url: string; trailingSlash?: boolean },
  params: RestParams,
  id?: EntityId,
): string {
  const segment = (name: string, value: unknown): string => {
    // A browser resolves `.` and `..` however they are encoded, and would ask for something else.
    if (value === undefined || value === null || /^\.{0,2}$/.test(`${value}`)) {
      throw new SignalStoreError(
        'bad-argument',
        store,
        `Cannot put ${JSON.stringify(value)} into the URL. Give a value for "${name}".`,
      );
    }
    return `/${encodeURIComponent(`${value}`)}`;
  };
  const [, path, search] = /^([^?]*)(.*)$/s.exec(url) ?? [];
  const filled = path.replace(/\/:([A-Za-z_]\w*)/g, (_, name: string) =>
    segment(name, params[name]),
  );
  const whole = id === undefined ? filled : filled.replace(/\/$/, '') + segment('id', id);
  return (trailingSlash ? whole.replace(/\/?$/, '/') : whole) + search;
}

/** A query as `HttpClient` takes it. */
export function queryOf(store: string, query: RestRequest['query'] = {}): HttpParams {
  if (query instanceof HttpParams) return query;
  const entries =
    query instanceof URLSearchParams || query instanceof Map
      ? [...(query as Iterable<[string, unknown]>)]
      : Object.entries(query);
  let params = new HttpParams();
  for (const [name, given] of entries) {
    for (const value of given instanceof Set ? given : [given].flat()) {
      if (ɵobjects.isPlain(value)) {
        throw new SignalStoreError(
          'bad-argument',
          store,
          `Cannot put an object into the query. Give "${name}" as text.`,
        );
      }
      if (value === undefined || value === null) continue;
      params = params.append(name, value instanceof Date ? value.toISOString() : `${value}`);
    }
  }
  return params;
}

/** Whether `HttpClient` has failed only because a write was acknowledged with text such as `OK`. */
export function isAcknowledgement(error: unknown, method: string): boolean {
  if (!(error instanceof HttpErrorResponse) || error.status < 200 || error.status > 299) {
    return false;
  }
  const isText = !!error.headers.get('content-type')?.startsWith('text/plain');
  return method === 'DELETE' || (method !== 'GET' && isText);
}

/** A call's options on top of the store's. Headers are merged, so that a call keeps the store's. */
export function optionsOf(
  defaults: RestHttpOptions = {},
  own: RestHttpOptions = {},
): RestHttpOptions {
  const [base, extra] = [defaults, own].map(({ headers }) =>
    headers instanceof HttpHeaders ? headers : new HttpHeaders(headers),
  );
  return {
    ...defaults,
    ...own,
    headers: extra.keys().reduce((all, name) => all.set(name, extra.getAll(name) ?? []), base),
  };
}
