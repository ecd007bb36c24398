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
  power: string;
}

/** One page of the heroes that match a search. */
export interface HeroPage {
  items: Hero[];
  total: number;
}

/** How many heroes a page has. */
export const PAGE_SIZE = 6;

const NAMES =
  `Amber Arc, Captain Cache, Doctor Drift, Ember, Night Owl, Tidal, Glacier, Hex, Iron Wren,
  Jolt, Kestrel, Lumen, Mirage, Nova, Onyx, Pulse, Quartz, Rook, Sable, Tempest`.split(/,\s+/);
const POWERS = ['Flies', 'Reads minds', 'Bends time', 'Turns invisible', 'Never sleeps'];

/** A REST server inside the page, so that the demo needs no other. */
@Injectable({ providedIn: 'root' })
export class Backend {
  readonly latency = signal(400);
  readonly failing = signal(false);
  readonly #heroes = new Map<number, Hero>();
  #lastId = 0;

  constructor() {
    for (const name of NAMES) this.#create(name);
  }

  answer({ method, url, params, body }: HttpRequest<unknown>): unknown {
    if (this.failing()) throw new HttpErrorResponse({ url, status: 500 });
    if (method === 'POST') return this.#create((body as Hero).name);
    const id = url.split('/')[3];
    if (!id) return this.#page(params.get('q') ?? '', Number(params.get('page')));
    const hero = this.#heroes.get(Number(id));
    if (!hero) throw new HttpErrorResponse({ url, status: 404 });
    if (method === 'DELETE') this.#heroes.delete(hero.id);
    return Object.assign(hero, body);
  }

  #create(name: string): Hero {
    const id = ++this.#lastId;
    const hero = { id, name, power: POWERS[id % POWERS.length] };
    this.#heroes.set(id, hero);
    return hero;
  }

  /** The newest heroes come first. */
  #page(text: string, page: number): HeroPage {
    const matches = [...this.#heroes.values()]
      .filter(({ name }) => name.toLowerCase().includes(text.toLowerCase()))
      .reverse();
    return {
      items: matches.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE),
      total: matches.length,
    };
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
