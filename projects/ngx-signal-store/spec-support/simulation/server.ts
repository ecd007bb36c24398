import {
  HttpBackend,
  HttpErrorResponse,
  HttpEvent,
  HttpRequest,
  HttpResponse,
} from '@angular/common/http';
import { Observable } from 'rxjs';

/** Each tab writes only its own field, with growing values. The server itself writes `remote`. */
export type Item = { id: number; remote?: number } & { [field: `f${number}`]: number | undefined };

/** A REST server whose requests take two steps each, in any order: it handles one, and its answer arrives. */
export class Server {
  readonly items = new Map<number, Item>([1, 2, 3, 4].map((id) => [id, { id }]));
  readonly #steps: { tab: number; run(fails: boolean): void }[] = [];
  #lastId = 4;

  get idle() {
    return !this.#steps.length;
  }

  /** Takes one step, and calls `enter` with its tab first. A request that `fails` is refused, and changes nothing. */
  step(choice: number, enter: (tab: number) => void, fails = false) {
    const [step] = this.#steps.splice(choice % this.#steps.length, 1);
    if (!step) return;
    enter(step.tab);
    step.run(fails);
  }

  backendFor(tab: number): HttpBackend {
    const handle = (request: HttpRequest<unknown>) =>
      new Observable<HttpEvent<unknown>>((subscriber) => {
        const run = (fails: boolean) => {
          // A request that was given up is dropped, or the tab could not know what has become of it.
          if (subscriber.closed) return;
          const body = fails ? undefined : structuredClone(this.#answer(request));
          const arrive = () => {
            if (body === undefined) {
              subscriber.error(new HttpErrorResponse({ status: fails ? 500 : 404 }));
            } else subscriber.next(new HttpResponse({ body }));
            subscriber.complete();
          };
          this.#steps.push({ tab, run: arrive });
        };
        this.#steps.push({ tab, run });
      });
    return { handle };
  }

  #answer({ method, url, body, params }: HttpRequest<unknown>) {
    const { items } = this;
    const id = method === 'POST' ? ++this.#lastId : Number(url.split('/')[2]);
    const after = params.get('after');
    if (after) return [...items.values()].filter(({ id }) => id > +after).slice(0, 2);
    if (!id) return [...items.values()];
    if (method !== 'POST' && !items.has(id)) return undefined;
    if (method === 'DELETE') return items.delete(id) && null;
    if (method !== 'GET') items.set(id, { ...items.get(id), ...(body as object), id });
    return items.get(id);
  }
}
