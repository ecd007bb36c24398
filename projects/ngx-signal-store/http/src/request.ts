import { HttpContext, HttpHeaders, HttpParams } from '@angular/common/http';
import { EntityId, SignalStoreError } from 'ngx-signal-store';

/** Values for the `:name` parts of a URL. */
export type RestParams = Readonly<Record<string, string | number>>;

/** What is passed on to `HttpClient`. */
export interface RestHttpOptions {
  headers?: HttpHeaders | Record<string, string | string[]>;
  context?: HttpContext;
  withCredentials?: boolean;
  timeout?: number;
}

/** What any call of a `RestStore` may set. */
export interface RestRequest {
  params?: RestParams;
  /** An object of strings, numbers, booleans and lists of them. `null` and `undefined` are left out. */
  query?: object;
  options?: RestHttpOptions;
}

/** Fills in a URL's `:name` parts, and puts the id, if any, after its path. */
export function urlOf(store: string, template: string, params: RestParams, id?: EntityId): string {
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
  const [, path, search] = /^([^?]*)(.*)$/s.exec(template) ?? [];
  const filled = path.replace(/\/:([A-Za-z_]\w*)/g, (_, name: string) =>
    segment(name, params[name]),
  );
  return (id === undefined ? filled : filled.replace(/\/$/, '') + segment('id', id)) + search;
}

/** A query as `HttpClient` takes it. */
export function queryOf(query: RestRequest['query'] = {}): HttpParams {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== null);
  return new HttpParams({ fromObject: Object.fromEntries(given) as Record<string, string> });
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
