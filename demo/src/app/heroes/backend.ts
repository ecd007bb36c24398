import {
  HttpErrorResponse,
  HttpInterceptorFn,
  HttpRequest,
  HttpResponse,
} from '@angular/common/http';
import { inject, Injectable, signal } from '@angular/core';
import { map, timer } from 'rxjs';

/** What the backend serves. */
export interface Hero {
  id: number;
  name: string;
  favorite: boolean;
}

const NAMES = ['Amber Arc', 'Captain Cache', 'Doctor Drift', 'Ember', 'Night Owl', 'Tidal'];

/** A REST server inside the page, so that the demo needs no other. */
@Injectable({ providedIn: 'root' })
export class Backend {
  readonly latency = signal(400);
  readonly failing = signal(false);
  readonly #heroes = new Map(
    NAMES.map((name, at): [number, Hero] => [at + 1, { id: at + 1, name, favorite: false }]),
  );
  #lastId = NAMES.length;

  answer({ method, url, params, body }: HttpRequest<unknown>): unknown {
    const id = method === 'POST' ? ++this.#lastId : Number(url.split('/')[3]);
    if (this.failing()) throw new HttpErrorResponse({ url, status: 500 });
    if (!id) {
      const text = params.get('q')?.toLowerCase() ?? '';
      return [...this.#heroes.values()].filter(({ name }) => name.toLowerCase().includes(text));
    }
    if (method !== 'POST' && !this.#heroes.has(id)) {
      throw new HttpErrorResponse({ url, status: 404 });
    }
    if (method === 'DELETE') this.#heroes.delete(id);
    else {
      this.#heroes.set(id, {
        favorite: false,
        name: '',
        ...this.#heroes.get(id),
        ...(body as object),
        id,
      });
    }
    return this.#heroes.get(id);
  }
}

/** Hands the requests for `/api/heroes` to `Backend`. */
export const heroesBackend: HttpInterceptorFn = (request, next) => {
  if (!request.url.startsWith('/api/heroes')) return next(request);
  const backend = inject(Backend);
  return timer(backend.latency()).pipe(
    map(() => new HttpResponse({ body: structuredClone(backend.answer(request)) ?? null })),
  );
};
