import { existsSync, readFileSync, statSync } from 'node:fs';
import { createServer, RequestListener } from 'node:http';
import { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';

const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
};

/** Starts an HTTP server on a free loopback port. */
export async function listen(handler: RequestListener) {
  const server = createServer(handler);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    server,
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}

/** Serves a single-page app from a folder. */
export function files(folder: string): RequestListener {
  return (request, response) => {
    const wanted = join(folder, new URL(request.url!, 'http://127.0.0.1').pathname);
    const file =
      existsSync(wanted) && statSync(wanted).isFile() ? wanted : join(folder, 'index.html');
    response.writeHead(200, {
      'content-type': `${TYPES[extname(file)] ?? 'text/plain'}; charset=utf-8`,
    });
    response.end(readFileSync(file));
  };
}
