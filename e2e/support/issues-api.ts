import { IncomingMessage, RequestListener } from 'node:http';
import { text } from 'node:stream/consumers';

export interface Issue {
  id: number | string;
  title: string;
  likes: number;
  parentId?: number | string;
}

/** A request, as the server has received it. */
export interface Received {
  /** Such as `PATCH /1`. */
  line: string;
  body: Partial<Issue>;
  key?: string;
  user?: string;
  time: number;
}

/** How to treat one request. Without a `status`, it is applied first. */
export interface Fault {
  status?: number;
  headers?: Record<string, string>;
  /** Sends half a reply, and cuts the connection. A browser would repeat a request that got no byte. */
  drops?: boolean;
  /** The answer waits for this. */
  until?: Promise<unknown>;
}

/** A REST server under `/api/issues`. It records what it receives, and honours `Idempotency-Key`. */
export class IssuesApi {
  readonly issues = new Map<number, Issue>(
    [1, 2].map((id) => [id, { id, title: 'old', likes: 0 }]),
  );
  readonly received: Received[] = [];
  /** The writes that have changed the data. */
  readonly applied: Received[] = [];
  /** While this is set, every connection is cut. */
  down = false;
  readonly #faults: { line: string; fault: Fault; met(): void }[] = [];
  readonly #answers = new Map<string, [number, string]>();
  #lastId = 2;

  get rows() {
    return [...this.issues.values()];
  }

  /** Treats the next request with a line, such as `GET /`, differently. Resolves when that has come. */
  next(line: string, fault: Fault) {
    return new Promise<void>((met) => this.#faults.push({ line, fault, met }));
  }

  /** Holds back the answer to the next such request, which `start` makes. The result lets it go. */
  async hold(line: string, start: () => Promise<unknown>) {
    let release!: () => void;
    const until = new Promise<void>((resolve) => (release = resolve));
    await Promise.all([this.next(line, { until }), start()]);
    return release;
  }

  /** Answers the API's requests, and passes on all others. */
  before(others: RequestListener): RequestListener {
    return async (request, response) => {
      if (!request.url!.startsWith('/api/issues')) return others(request, response);
      if (this.down) return void request.socket.destroy();
      const received = await read(request);
      this.received.push(received);
      const at = this.#faults.findIndex(({ line }) => line === received.line);
      const [{ fault = {}, met = undefined } = {}] = at < 0 ? [] : this.#faults.splice(at, 1);
      const [status, body] = fault.status
        ? [fault.status, '{"cause":"refused"}']
        : this.#once(received);
      met?.();
      await fault.until;
      const headers = {
        'content-type': 'application/json',
        'cache-control': 'no-store',
        ...fault.headers,
      };
      if (!fault.drops) return void response.writeHead(status, headers).end(body);
      response.writeHead(status, { ...headers, 'content-length': body.length + 1 });
      response.write(body, () => request.socket.destroy());
    };
  }

  #once(received: Received): [number, string] {
    const known = received.key && this.#answers.get(received.key);
    if (known) return known;
    const result = this.#apply(received);
    const answer: [number, string] = [
      result === undefined ? 404 : 200,
      JSON.stringify(result ?? null),
    ];
    if (result !== undefined && !received.line.startsWith('GET')) this.applied.push(received);
    if (received.key) this.#answers.set(received.key, answer);
    return answer;
  }

  #apply({ line, body }: Received) {
    const { issues } = this;
    if (line === 'GET /') return this.rows;
    const id = line === 'POST /' ? ++this.#lastId : Number(line.split('/')[1]);
    const issue = line === 'POST /' ? { id, title: '', likes: 0 } : issues.get(id);
    if (!issue) return undefined;
    if (line.startsWith('DELETE')) return issues.delete(id) && null;
    const likes = issue.likes + Number(line.endsWith('/like'));
    return issues.set(id, { ...issue, ...body, likes, id }).get(id);
  }
}

async function read(request: IncomingMessage): Promise<Received> {
  const { method, url, headers } = request;
  return {
    line: `${method} ${url!.slice('/api/issues'.length) || '/'}`,
    body: JSON.parse((await text(request)) || '{}'),
    key: headers['idempotency-key'] as string | undefined,
    user: headers['x-user'] as string | undefined,
    time: Date.now(),
  };
}
