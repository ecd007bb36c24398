import { HttpClient } from '@angular/common/http';
import { computed, inject, Injector, Signal, signal } from '@angular/core';
import {
  EntityId,
  EntityOptions,
  EntityStore,
  IdOf,
  Target,
  task,
  Task,
  TaskOptions,
  ɵonEpochEnd,
  ɵPlace,
  ɵplaceOf,
  ɵReplyWriter,
  ɵreport,
} from 'ngx-signal-store';
import {
  catchError,
  defer,
  EMPTY,
  map,
  Observable,
  of,
  OperatorFunction,
  takeLast,
  tap,
  throwError,
} from 'rxjs';
import { Drafts } from './drafts';
import { oneAtATime } from './queue';
import { Replies, WriteKind } from './replies';
import {
  isAcknowledgement,
  optionsOf,
  queryOf,
  RestHttpOptions,
  RestParams,
  RestRequest,
  urlOf,
} from './request';
import { RestReply, Shapes } from './shapes';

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
  /** How many milliseconds `find` waits for a newer call. */
  debounce?: number;
  /** Whether `put`, `patch` and `delete` show at once. They are reverted if they fail. */
  optimistic?: boolean;
  /** With `optimistic`, `create` shows its row at once under this id, until the server has given the real one. */
  draftId?: () => Id;
  /** Takes the row or the rows out of a wrapped reply, such as `{ data: … }`. */
  unwrap?(reply: unknown, kind: RestKind): unknown;
  /** Ends each path with a slash, as some servers require. */
  trailingSlash?: boolean;
  /** Receives each failure. By default, it goes to `ErrorHandler`. */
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
  /** Removes a row. */
  readonly delete: Task<Id | (RestRequest & { id: Id }), void>;
  /** The kind of the last request and, if it failed, its error. */
  readonly lastRequest: Signal<{ kind: RestKind; error?: unknown } | undefined>;

  readonly #options: RestOptions<T, Id>;
  readonly #name: string;
  readonly #injector: Injector;
  readonly #http: HttpClient;
  readonly #writer: ɵReplyWriter;
  /** By the path of the list, which changes if its row follows a signal. */
  readonly #repliesAt = new Map<string, Replies<T, Id>>();
  readonly #drafts?: Drafts<T, Id>;
  readonly #idOf: (row: T) => Id;
  readonly #last = signal<{ kind: RestKind; error?: unknown } | undefined>(undefined);
  readonly #inTurn = oneAtATime();

  constructor(
    initial: readonly T[] | Target<readonly T[] | null | undefined>,
    options: RestOptions<T, Id>,
  ) {
    super(initial, options);
    const { id: idOf = (row: T) => (row as { id: Id }).id } = options;
    this.#options = options;
    this.#name = options.name ?? new.target.name;
    this.#injector = options.injector ?? inject(Injector);
    this.#http = this.#injector.get(HttpClient);
    this.#idOf = idOf;
    const { draftId } = options;
    const drafts = (this.#drafts = draftId && new Drafts(this.#name, idOf, draftId));
    const shapes = new Shapes(this.#name, idOf);
    const place = ɵplaceOf(this) as ɵPlace;
    const { root, owner } = place;
    // `3` and `'3'` have the same URL.
    this.#writer = new ɵReplyWriter(place, true);
    /** The requests that repeat one whose reply could not be put in order. They are not repeated in turn. */
    const repeats = new WeakSet<object>();
    const repeat = <A extends RestRequest>(call: (request: A) => unknown, request: A): void => {
      if (repeats.has(request)) return;
      const again = { ...request };
      repeats.add(again);
      call(again);
    };
    ɵonEpochEnd(root, () => this.#repliesAt.forEach((each) => each.restart()), owner.lifetime);

    // A task is idle again after a logout, which so forgets the last user's error.
    this.lastRequest = computed(() => {
      const last = this.#last();
      return last && this[last.kind].status() !== 'idle' ? last : undefined;
    });

    this.find = this.#task(
      'find',
      { strategy: 'switch', debounce: options.debounce },
      (given = {}) => {
        const request = given as RestRequest;
        const [collection, replies] = [this.#urlOf(request), this.#replies];
        replies.expectList(collection);
        return replies.send((sentAt) =>
          this.#prepare('find', request).pipe(
            map((reply) => shapes.rows(reply)),
            thenApply(
              (rows) => replies.takeList(rows, sentAt, collection) || repeat(this.find, request),
            ),
          ),
        );
      },
    );

    this.get = this.#task('get', {}, (arg) => {
      const request = withId(arg);
      const [collection, replies] = [this.#urlOf(request), this.#replies];
      const reply = this.#prepare('get', request, request.id);
      const read = replies.send((sentAt) =>
        reply.pipe(
          map(({ body }) => shapes.row(body, this.#realId(request.id))),
          thenApply(
            (row) => replies.takeRead(row, sentAt, collection) || repeat(this.get, request),
          ),
        ),
      );
      return drafts?.isOpen(request.id) ? this.#inTurn(read) : read;
    });

    /** The row that the call which is being made has shown. Its request is prepared in the same turn. */
    let shown: T | undefined;
    const showDraft =
      drafts &&
      (({ body }: RestRequest & { body: Partial<T> }) => this.#show((shown = drafts.create(body))));
    this.create = this.#task('create', { optimistic: showDraft }, (request) => {
      const draft = shown;
      shown = undefined;
      const parse = (reply: unknown): T | undefined =>
        reply === null && idOf(request.body as T) === undefined
          ? undefined
          : shapes.row(reply ?? request.body);
      if (!draft) return this.#write('create', request, undefined, parse);
      const replaceDraft = this.#replies.expect(draft, this.#urlOf(request));
      return this.#queue('create', request, undefined, parse, (row, sentAt) => {
        if (row) drafts?.confirm(draft, row);
        if (!row || !replaceDraft(row, sentAt)) super.remove(idOf(draft));
      });
    });

    this.put = this.#task(
      'put',
      { optimistic: ({ body }) => this.#show(this.#shownBody(body)) },
      (request) => {
        const id = idOf(shapes.row(request.body));
        return this.#write('put', request, id, (reply) =>
          shapes.row(reply ?? this.#realBody(request.body), this.#realId(id)),
        );
      },
    );

    this.patch = this.#task(
      'patch',
      {
        optimistic: ({ id, body }) => super.update(this.#storedId(id), this.#shownBody(body) as T),
      },
      (request) =>
        this.#write('patch', request, request.id, (reply) =>
          reply === null ? undefined : shapes.row(reply, this.#realId(request.id)),
        ),
    );

    this.delete = this.#task(
      'delete',
      { optimistic: (arg) => super.remove(this.#storedId(withId(arg).id)) },
      (arg) => this.#write('delete', withId(arg), withId(arg).id, () => undefined),
    );
  }

  /** Where the reply to a call that is made now goes. */
  get #replies(): Replies<T, Id> {
    const path = JSON.stringify(this.#writer.path);
    const replies =
      this.#repliesAt.get(path) ??
      new Replies<T, Id>(this.#writer.pinned(), ɵplaceOf(this).owner.lifetime);
    this.#repliesAt.set(path, replies);
    return replies;
  }

  /** Makes a task whose run gives a value, and what to do to the rows once that is its result. */
  #task<A, R>(
    kind: RestKind,
    { optimistic, ...rest }: TaskOptions<A, R>,
    run: (arg: A) => Observable<Outcome<R>>,
  ): Task<A, R> {
    // `takeLast` emits as it completes, so `onSuccess` follows in the same turn.
    let apply: (() => void) | undefined;
    const show = (arg: A): unknown =>
      this.#replies.shows(this.#urlOf(Object(arg))) && optimistic?.(arg);
    return task(
      (arg: A) =>
        run(arg).pipe(
          takeLast(1),
          map((outcome) => ((apply = outcome.apply), outcome.value)),
        ),
      {
        strategy: 'merge',
        ...rest,
        name: kind,
        injector: this.#injector,
        optimistic: this.#options.optimistic && optimistic ? show : undefined,
        onSuccess: () => apply?.(),
        onError: (error) => {
          this.#last.set({ kind, error });
          if (this.#options.onError) this.#options.onError(error, kind);
          else ɵreport(this.#injector, error);
        },
      },
    );
  }

  /** The URL of the collection that a request is for. */
  #urlOf(request: RestRequest): string {
    return urlOf(this.#name, this.#options, { ...this.#options.params?.(), ...request.params });
  }

  /** Reads the parameters at once, so that a queued write goes where it was meant to. */
  #prepare(
    kind: RestKind,
    request: RestRequest & { body?: Partial<T> },
    id?: Id,
  ): Observable<RestReply> {
    const { params, http, unwrap } = this.#options;
    const method = METHODS[kind];
    const values = { ...params?.(), ...request.params };
    const query = queryOf(this.#name, request.query);
    // Without its id, a request for one row would be one for the whole collection.
    const address = (): string =>
      urlOf(
        this.#name,
        this.#options,
        values,
        kind === 'find' || kind === 'create' ? undefined : (this.#realId(id) ?? ''),
      );
    return defer(() => {
      // The draft's own request came earlier in the queue, so it has failed.
      if (this.#drafts?.isOpen(id)) return EMPTY;
      return this.#http
        .request(method, address(), {
          ...optionsOf(http, request.options),
          body: this.#realBody(request.body),
          params: query,
          observe: 'response',
        })
        .pipe(tap({ subscribe: () => this.#last.set({ kind }) }));
    }).pipe(
      map(({ body, status }) => ({
        body: unwrap && body !== null && kind !== 'delete' ? unwrap(body, kind) : body,
        status,
      })),
      catchError((error) =>
        isAcknowledgement(error, method)
          ? of({ body: null, status: 204 })
          : throwError(() => error),
      ),
    );
  }

  /** Queues a write, and takes its reply. */
  #write<R extends T | undefined>(
    kind: WriteKind,
    request: RestRequest & { body?: Partial<T> },
    id: Id | undefined,
    parse: (body: unknown) => R,
  ): Observable<Outcome<R>> {
    const [collection, replies] = [this.#urlOf(request), this.#replies];
    return this.#queue(kind, request, id, parse, (row, sentAt) => {
      const changes = row ?? (kind === 'patch' ? this.#realBody(request.body) : undefined);
      replies.takeWrite(kind, this.#realId(id), changes, sentAt, collection, request.body);
    });
  }

  /** Sends a write in its turn. `parse` gets the reply's body, which is `null` if it is empty. */
  #queue<R>(
    kind: WriteKind,
    request: RestRequest & { body?: Partial<T> },
    id: Id | undefined,
    parse: (body: unknown) => R,
    apply: (value: R, sentAt: number) => void,
  ): Observable<Outcome<R>> {
    const reply = this.#prepare(kind, request, id);
    return this.#inTurn(
      this.#replies.send((sentAt) =>
        reply.pipe(
          map(({ body }) => parse(body)),
          thenApply((value) => apply(value, sentAt)),
        ),
      ),
    );
  }

  /** Adds or replaces a row, as an optimistic write. */
  #show(row: T): void {
    const { sort } = this.#options;
    const isSame = (old: T): boolean => `${this.#idOf(old)}` === `${this.#idOf(row)}`;
    super.setState((rows) => {
      const next = rows.some(isSame)
        ? rows.map((old) => (isSame(old) ? row : old))
        : [...rows, row];
      return sort ? next.sort(sort) : next;
    });
  }

  #realId<Given extends Id | undefined>(id: Given): Given {
    return this.#drafts?.idFor(id) ?? id;
  }

  #realBody<Body extends Partial<T> | undefined>(body: Body): Body {
    return this.#drafts?.bodyFor(body) ?? body;
  }

  /** A row keeps its draft id on screen until the server has answered. */
  #shownBody<Body extends Partial<T>>(body: Body): Body {
    return this.#drafts?.isOpen(this.#idOf(body as Partial<T> as T)) ? body : this.#realBody(body);
  }

  /** The id as the row has it. One that comes from the router is text, even for a number. */
  #storedId(given: Id): Id {
    const id = this.#realId(given);
    const row = super.snapshot()?.find((row) => `${this.#idOf(row)}` === `${id}`);
    return row ? this.#idOf(row) : id;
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
