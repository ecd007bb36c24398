import { HttpClient, HttpResponse } from '@angular/common/http';
import { computed, ErrorHandler, inject, Injector, Signal, signal } from '@angular/core';
import {
  EntityId,
  EntityOptions,
  EntityStore,
  IdOf,
  Target,
  task,
  Task,
  TaskOptions,
  Updater,
} from 'ngx-signal-store';
import { map, Observable, OperatorFunction, tap } from 'rxjs';
import { oneAtATime } from './queue';
import { Replies, WriteKind } from './replies';
import { optionsOf, queryOf, RestHttpOptions, RestParams, RestRequest, urlOf } from './request';
import { Shapes } from './shapes';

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
  readonly #replies: Replies<T, Id>;
  readonly #last = signal<{ kind: RestKind; error?: unknown } | undefined>(undefined);
  readonly #inTurn = oneAtATime();

  constructor(initial: T[] | Target<readonly T[]>, options: RestOptions<T, Id>) {
    super(initial, options);
    const { id: idOf = (row: T) => (row as { id: Id }).id, sort } = options;
    this.#options = options;
    this.#name = options.name ?? new.target.name;
    this.#injector = options.injector ?? inject(Injector);
    this.#http = this.#injector.get(HttpClient);
    const shapes = new Shapes(this.#name, idOf);
    const edit = (update: Updater<T[]>): unknown =>
      super.setState((rows) => (sort ? [...update(rows)].sort(sort) : update(rows)));
    const replies = (this.#replies = new Replies(idOf, edit));

    // A task is idle again after a logout, which so forgets the last user's error.
    this.lastRequest = computed(() => {
      const last = this.#last();
      return last && this[last.kind].status() !== 'idle' ? last : undefined;
    });

    this.find = this.#task(
      'find',
      { strategy: 'switch', debounce: options.debounce },
      (request = {}) => {
        const { collection, reply } = this.#prepare('find', request as RestRequest);
        return replies.read((began) =>
          reply.pipe(
            map((response) => shapes.rows(response)),
            thenApply((rows) => replies.takeList(rows, began, collection)),
          ),
        );
      },
    );

    this.get = this.#task('get', {}, (arg) => {
      const request = withId(arg);
      const { reply } = this.#prepare('get', request, request.id);
      return replies.read((began) =>
        reply.pipe(
          map(({ body }) => shapes.row(body, request.id)),
          thenApply((row) => replies.takeRead(row, began)),
        ),
      );
    });

    this.create = this.#task('create', {}, (request) =>
      this.#write('create', request, undefined, (reply) =>
        reply === null && idOf(request.body as T) === undefined
          ? undefined
          : shapes.row(reply ?? request.body),
      ),
    );

    this.put = this.#task('put', { optimistic: ({ body }) => replies.put(body) }, (request) => {
      const id = idOf(shapes.row(request.body));
      return this.#write('put', request, id, (reply) => shapes.row(reply ?? request.body, id));
    });

    this.patch = this.#task(
      'patch',
      { optimistic: ({ id, body }) => super.update(id, body as T) },
      (request) =>
        this.#write('patch', request, request.id, (reply) =>
          reply === null ? undefined : shapes.row(reply, request.id),
        ),
    );

    this.delete = this.#task(
      'delete',
      { optimistic: (arg) => super.remove(withId(arg).id) },
      (arg) => this.#write('delete', withId(arg), withId(arg).id, () => undefined),
    );
  }

  /** Makes a task whose run gives a value, and what to do to the rows once that is its result. */
  #task<A, R>(
    kind: RestKind,
    { optimistic, ...rest }: TaskOptions<A, R>,
    run: (arg: A) => Observable<Outcome<R>>,
  ): Task<A, R> {
    // A request completes with its one value, so `onSuccess` follows in the same turn.
    let apply: (() => void) | undefined;
    return task(
      (arg: A) => run(arg).pipe(map((outcome) => ((apply = outcome.apply), outcome.value))),
      {
        strategy: 'merge',
        ...rest,
        name: kind,
        injector: this.#injector,
        optimistic: this.#options.optimistic ? optimistic : undefined,
        onSuccess: () => apply?.(),
        onError: (error) => {
          this.#last.set({ kind, error });
          if (this.#options.onError) this.#options.onError(error, kind);
          else this.#injector.get(ErrorHandler).handleError(error);
        },
      },
    );
  }

  /** The URL is made at once, so that a queued write goes where it was meant to. */
  #prepare(
    kind: RestKind,
    request: RestRequest & { body?: unknown },
    id?: Id,
  ): { collection: string; reply: Observable<HttpResponse<unknown>> } {
    const { url, params, http } = this.#options;
    const values = { ...params?.(), ...request.params };
    const collection = urlOf(this.#name, url, values);
    // Without its id, a request for one row would be one for the whole collection.
    const address =
      kind === 'find' || kind === 'create' ? collection : urlOf(this.#name, url, values, id ?? '');
    const reply = this.#http
      .request(METHODS[kind], address, {
        ...optionsOf(http, request.options),
        body: request.body,
        params: queryOf(request.query),
        observe: 'response',
      })
      .pipe(tap({ subscribe: () => this.#last.set({ kind }) }));
    return { collection, reply };
  }

  /** Queues a write. `parse` gets the reply's body, which is `null` if it is empty. */
  #write<R extends T | undefined>(
    kind: WriteKind,
    request: RestRequest & { body?: Partial<T> },
    id: Id | undefined,
    parse: (body: unknown) => R,
  ): Observable<Outcome<R>> {
    const { collection, reply } = this.#prepare(kind, request, id);
    return this.#inTurn(reply).pipe(
      map(({ body }) => parse(body)),
      thenApply((row) =>
        this.#replies.takeWrite(
          kind,
          id,
          row ?? (kind === 'patch' ? request.body : undefined),
          collection,
        ),
      ),
    );
  }
}

interface Outcome<R> {
  value: R;
  apply(): void;
}

function thenApply<R>(apply: (value: R) => void): OperatorFunction<R, Outcome<R>> {
  return map((value) => ({ value, apply: () => apply(value) }));
}

function withId<Id extends EntityId>(
  arg: Id | (RestRequest & { id: Id }),
): RestRequest & { id: Id } {
  return typeof arg === 'object' ? arg : { id: arg };
}
