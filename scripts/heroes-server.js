const { createServer } = require('node:http');
const { text } = require('node:stream/consumers');
const { setTimeout: sleep } = require('node:timers/promises');

const PAGE_SIZE = 6;
const NAMES =
  `Amber Arc, Captain Cache, Doctor Drift, Ember, Night Owl, Tidal, Glacier, Hex, Iron Wren,
  Jolt, Kestrel, Lumen, Mirage, Nova, Onyx, Pulse, Quartz, Rook, Sable, Tempest`.split(/,\s+/);
const POWERS = ['Flies', 'Reads minds', 'Bends time', 'Turns invisible', 'Never sleeps'];

/** @typedef {[status: number, body: unknown]} Answer */

/** The demo's heroes, in memory. */
class Heroes {
  /** @type {Map<number, { id: number, name: string, power: string }>} */
  #byId = new Map();
  #lastId = 0;

  constructor() {
    for (const name of NAMES) this.#create(name);
  }

  /** @type {(method: string, url: URL, body: { name?: unknown }) => Answer} */
  answer(method, { pathname, searchParams }, { name }) {
    const id = pathname.split('/')[3];
    if (!id && method === 'GET') {
      return [200, this.#page(searchParams.get('q') ?? '', Number(searchParams.get('page')) || 1)];
    }
    const hero = this.#byId.get(Number(id));
    if (!hero && (id || method !== 'POST')) return [404, { message: 'This hero does not exist.' }];
    if (method === 'GET') return [200, hero];
    if (method === 'DELETE') return [200, this.#byId.delete(hero.id) && null];
    const message = this.#problemWith(name, hero);
    if (message) return [422, { message }];
    return [200, hero ? Object.assign(hero, { name }) : this.#create(name)];
  }

  /** @type {(name: unknown, own?: object) => string | undefined} */
  #problemWith(name, own) {
    if (typeof name !== 'string' || !name.trim()) return 'A hero needs a name.';
    if (name.length > 40) return 'A name has at most 40 characters.';
    const isTaken = [...this.#byId.values()].some((hero) => hero !== own && hero.name === name);
    return isTaken ? 'Another hero has this name.' : undefined;
  }

  /** @type {(name: string) => object} */
  #create(name) {
    const id = ++this.#lastId;
    return this.#byId.set(id, { id, name, power: POWERS[id % POWERS.length] }).get(id);
  }

  /**
   * The newest heroes come first.
   * @type {(search: string, page: number) => object}
   */
  #page(search, page) {
    const matches = [...this.#byId.values()]
      .filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()))
      .reverse();
    return {
      items: matches.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE),
      total: matches.length,
      pages: Math.max(1, Math.ceil(matches.length / PAGE_SIZE)),
    };
  }
}

/**
 * The demo's REST API, under `/api/heroes`. A request that repeats an `Idempotency-Key` gets the first
 * one's answer, and changes nothing. The header `x-latency` delays a request, and `x-fail` makes it fail.
 * @type {() => import('node:http').RequestListener}
 */
exports.createHeroesApi = function () {
  const heroes = new Heroes();
  /** @type {Map<string, [number, string]>} */
  const answers = new Map();
  return async (request, response) => {
    const { method, url, headers } = request;
    const key = headers['idempotency-key'];
    let answer = [503, '{"message":"The server is down."}'];
    try {
      const body = JSON.parse((await text(request)) || '{}');
      await sleep(Math.min(Number(headers['x-latency']) || 0, 5000));
      if (!headers['x-fail']) {
        const apply = () => heroes.answer(method, new URL(url, 'http://localhost'), body);
        answer = answers.get(key) ?? apply().map((part, at) => (at ? JSON.stringify(part) : part));
        if (key) answers.set(key, answer);
      }
    } catch {
      answer = [400, '{"message":"The body must be a JSON object."}'];
    }
    response.writeHead(answer[0], {
      'content-type': 'application/json',
      'cache-control': 'no-store',
    });
    response.end(answer[1]);
  };
};

/**
 * Starts that API on the loopback address. Gives its port.
 * @type {() => Promise<number>}
 */
exports.startHeroesServer = () =>
  new Promise((resolve) => {
    const server = createServer(exports.createHeroesApi());
    server.listen(0, '127.0.0.1', () => resolve(server.address().port));
  });
