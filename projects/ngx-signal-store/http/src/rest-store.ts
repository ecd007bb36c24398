import { HttpClient, HttpResponse } from '@angular/common/http';
import { ErrorHandler, inject, Injector, Signal, signal } from '@angular/core';
import {
  EntityId,
  EntityOptions,
  EntityStore,
  IdOf,
  SignalStoreError,
  Target,
  task,
  Task,
  TaskOptions,
} from 'ngx-signal-store';
import { map, Observable, tap } from 'rxjs';
import { Freshness } from './freshness';
import { oneAtATime } from './queue';
import { queryOf, RestHttpOptions, RestParams, RestRequest, urlOf } from './request';

/** The six requests of a `RestStore`. */
export type RestKind = 'find' | 'get' | 'create' | 'put' | 'patch' | 'delete';

/** The options of a `RestStore`. */
export interface RestOptions<T, Id extends EntityId = IdOf<T>> extends EntityOptions<T, Id> {
  /** The collection, such as `/api/teams/:team/heroes`. A row is at `<url>/<id>`. */
  url: string;
  /** Defaults for each call's `params`, read at the time of the call. */
  params?: () => RestParams;
  /** Defaults for each call's `options`. */
  http?: RestHttpOptions;
  /** Milliseconds that `find` waits for a newer call. */
  debounce?: number;
  /** Whether `put`, `patch` and `delete` show at once, to be taken back if they fail. */
  optimistic?: boolean;
  /** Default: `ErrorHandler`. */
  onError?: (error: unknown, kind: RestKind) => void;
}

const METHODS = {
  find: 'GET',
  get: 'GET',
  create: 'POST',
  put: 'PUT',
  patch: 'PATCH',
  delete: 'DELETE',
};

/**
 * An `EntityStore` that follows a REST collection. Each request is a task.
 *
 * @example
 * const heroes = new RestStore<Hero>([], { url: '/api/heroes' });
 * await heroes.find({ query: { q: 'storm' } });
 * await heroes.patch({ id: 3, body: { name: 'Storm' } });
 */
export class RestStore<T extends object, Id extends EntityId = IdOf<T>> extends EntityStore<T, Id> {
  /** Replaces the rows with the collection. A new call cancels the one before. */
  readonly find: Task<RestRequest | void, T[]>;
  /** Loads one row. Calls run side by side. */
  readonly get: Task<Id | (RestRequest & { id: Id }), T>;
  /** Adds a row. The value is `undefined` if neither the reply nor the body has an id. */
  readonly create: Task<RestRequest & { body: Partial<T> }, T | undefined>;
  /** Replaces the row with the body's id. */
  readonly put: Task<RestRequest & { body: T }, T>;
  /** Changes some fields. The value is `undefined` after an empty reply. */
  readonly patch: Task<RestRequest & { id: Id; body: Partial<T> }, T | undefined>;
  readonly delete: Task<Id | (RestRequest & { id: Id }), void>;
  /** The request that was last sent or, with its error, that last failed. */
  readonly lastRequest: Signal<{ kind: RestKind; error?: unknown } | undefined>;

  readonly #options: RestOptions<T, Id>;
  readonly #name: string;
  readonly #injector: Injector;
  readonly #http: HttpClient;
  readonly #last = signal<{ kind: RestKind; error?: unknown } | undefined>(undefined);
  readonly #fresh = new Freshness<Id>();
  readonly #inTurn = oneAtATime();

  constructor(initial: T[] | Target<T[]>, options: RestOptions<NoInfer<T>, Id>) {
    super(initial, options);
    this.#options = options;
    this.#name = options.name ?? new.target.name;
    this.#injector = options.injector ?? inject(Injector);
    this.#http = this.#injector.get(HttpClient);
    this.lastRequest = this.#last.asReadonly();
    const expand = (arg: Id | (RestRequest & { id: Id })): RestRequest & { id: Id } =>
      typeof arg === 'object' ? arg : { id: arg };

    let listBegan = 0;
    this.find = this.#task(
      'find',
      (request) =>
        this.#fresh.read((began) =>
          this.#send('find', request ?? {}).pipe(
            map((reply) => ((listBegan = began), this.#rowsIn(reply))),
          ),
        ),
      {
        strategy: 'switch',
        debounce: options.debounce,
        onSuccess: (rows) => this.#takeList(rows, listBegan),
      },
    );

    // These two are set just before `onSuccess`, in the same turn.
    let rowBegan = 0;
    this.get = this.#task(
      'get',
      (arg) =>
        this.#fresh.read((began) =>
          this.#send('get', expand(arg), expand(arg).id).pipe(
            map(({ body }) => ((rowBegan = began), this.#rowIn(body, expand(arg).id))),
          ),
        ),
      {
        onSuccess: (row) => {
          if (!this.#fresh.newerThan(rowBegan).has(this.#idOf(row))) this.#takeRow(row, rowBegan);
        },
      },
    );

    this.create = this.#task(
      'create',
      (request) =>
        this.#write('create', request).pipe(
          map((reply) =>
            reply === null && this.#idOf(request.body as T) === undefined
              ? undefined
              : this.#rowIn(reply ?? request.body),
          ),
        ),
      {
        onSuccess: (row) => row && this.#takeRow(row),
      },
    );

    this.put = this.#task(
      'put',
      (request) => {
        const id = this.#idOf(this.#rowIn(request.body));
        return this.#write('put', request, id).pipe(
          map((reply) => this.#rowIn(reply ?? request.body, id)),
        );
      },
      {
        optimistic: ({ body }) => this.#replace(body),
        onSuccess: (row) => this.#takeRow(row),
      },
    );

    this.patch = this.#task(
      'patch',
      (request) =>
        this.#write('patch', request, request.id).pipe(
          map((reply) => (reply === null ? undefined : this.#rowIn(reply, request.id))),
        ),
      {
        optimistic: ({ id, body }) => super.update(id, body as T),
        onSuccess: (row, { id, body }) => {
          this.#fresh.learn(id);
          if (!this.#fresh.hasLaterWrite(id)) super.update(id, row ?? (body as T));
        },
      },
    );

    this.delete = this.#task(
      'delete',
      (arg) => this.#write('delete', expand(arg), expand(arg).id).pipe(map(() => undefined)),
      {
        optimistic: (arg) => super.remove(expand(arg).id),
        onSuccess: (_, arg) => {
          this.#fresh.learn(expand(arg).id);
          super.remove(expand(arg).id);
        },
      },
    );
  }

  #task<A, R>(
    kind: RestKind,
    run: (arg: A) => Observable<R>,
    { optimistic, ...rest }: TaskOptions<A, R>,
  ): Task<A, R> {
    return task(run, {
      strategy: 'merge',
      ...rest,
      name: kind,
      injector: this.#injector,
      optimistic: this.#options.optimistic ? optimistic : undefined,
      onError: (error) => {
        this.#last.set({ kind, error });
        if (this.#options.onError) this.#options.onError(error, kind);
        else this.#injector.get(ErrorHandler).handleError(error);
      },
    });
  }

  /** The URL is made at once, so that a queued write goes where it was meant to. */
  #send(
    kind: RestKind,
    request: RestRequest & { body?: unknown },
    id?: Id,
  ): Observable<HttpResponse<unknown>> {
    const { url, params, http } = this.#options;
    // Without its id, a request for one row would be one for the whole collection.
    const row = kind === 'find' || kind === 'create' ? undefined : (id ?? '');
    const address = urlOf(this.#name, url, { ...params?.(), ...request.params }, row);
    return this.#http
      .request(METHODS[kind], address, {
        ...http,
        ...request.options,
        body: request.body,
        params: queryOf(request.query),
        observe: 'response',
      })
      .pipe(tap({ subscribe: () => this.#last.set({ kind }) }));
  }

  /** Gives the reply's body, which is `null` if it is empty. */
  #write(kind: RestKind, request: RestRequest, id?: Id): Observable<unknown> {
    const reply = this.#inTurn(this.#send(kind, request, id)).pipe(map(({ body }) => body));
    return id !== undefined && this.#options.optimistic ? this.#fresh.write(id, reply) : reply;
  }

  #idOf(row: T): Id {
    return this.#options.id ? this.#options.id(row) : (row as { id: Id }).id;
  }

  #rowIn(body: unknown, expected?: Id): T {
    const id =
      typeof body === 'object' && body && !Array.isArray(body) ? this.#idOf(body as T) : undefined;
    if (typeof id !== 'string' && typeof id !== 'number') throw this.#badReply('a row with an id');
    if (expected !== undefined && `${id}` !== `${expected}`)
      throw this.#badReply(`the row ${expected}`);
    return body as T;
  }

  #rowsIn({ body, status }: HttpResponse<unknown>): T[] {
    if (status === 204) return [];
    if (
      !Array.isArray(body) ||
      new Set(body.map((row) => this.#idOf(this.#rowIn(row)))).size < body.length
    ) {
      throw this.#badReply('a list of rows with distinct ids');
    }
    return body;
  }

  #badReply(expected: string): SignalStoreError {
    return new SignalStoreError(
      'bad-reply',
      this.#name,
      `Expected ${expected}. Check the url and id options, or reshape the reply in an interceptor.`,
    );
  }

  #takeRow(row: T, time?: number): void {
    this.#fresh.learn(this.#idOf(row), time);
    if (!this.#fresh.hasLaterWrite(this.#idOf(row))) this.#replace(row);
  }

  #replace(row: T): void {
    const id = this.#idOf(row);
    this.#edit((rows) =>
      rows.some((old) => this.#idOf(old) === id)
        ? rows.map((old) => (this.#idOf(old) === id ? row : old))
        : [...rows, row],
    );
  }

  /** Takes the server's list, except for the rows that have changed, come or gone since it was asked for. */
  #takeList(rows: T[], began: number): void {
    const newer = this.#fresh.newerThan(began);
    for (const row of rows) this.#fresh.learn(this.#idOf(row), began);
    this.#edit((current) => {
      const ours = new Map(
        current.filter((row) => newer.has(this.#idOf(row))).map((row) => [this.#idOf(row), row]),
      );
      const listed = rows.flatMap((row) => {
        const id = this.#idOf(row);
        const kept = newer.has(id) ? ours.get(id) : row;
        ours.delete(id);
        return kept ? [kept] : [];
      });
      return [...listed, ...ours.values()];
    });
  }

  #edit(edit: (rows: T[]) => T[]): void {
    const { sort } = this.#options;
    super.setState((rows) => (sort ? edit(rows).sort(sort) : edit(rows)));
  }
}
