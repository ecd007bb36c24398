import { BrowserContext, Page } from '@playwright/test';
import { once } from 'node:events';
import { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';
import { expect, test } from './support/fixtures';

declare global {
  var said: import('ngx-signal-store').StoreEvent<unknown>;
  var relay: import('ngx-signal-store').Relay;
}

/** A server that passes each message to every client, its sender too, as binary. */
async function startServer(port = 0) {
  const server = new WebSocketServer({ host: '127.0.0.1', port });
  const received: unknown[] = [];
  const broadcast = (data: Buffer | string) =>
    server.clients.forEach((client) => client.send(data));
  server.on('connection', (socket) =>
    socket.on('message', (data: Buffer) => {
      received.push(JSON.parse(`${data}`).value);
      broadcast(data);
    }),
  );
  await once(server, 'listening');
  const stop = () =>
    new Promise(
      (resolve) => (server.clients.forEach((client) => client.terminate()), server.close(resolve)),
    );
  return { server, port: (server.address() as AddressInfo).port, received, broadcast, stop };
}

async function join(context: BrowserContext, url: string, port: number) {
  const page = await context.newPage();
  await page.goto(url);
  await page.evaluate(async (port) => {
    await lab.start();
    const { injector } = lab;
    globalThis.said = lab.storeEvent('said', { injector });
    globalThis.store = lab.create({ log: [] }, {});
    store.connect('log', said, ({ log }, value) => [...(log as unknown[]), value]);
    globalThis.relay = lab.relayEvents({ url: `ws://127.0.0.1:${port}` }, [said], {
      injector,
      maxQueue: 3,
      maxLength: 200,
    });
  }, port);
  await page.waitForFunction(() => relay.connected());
  return page;
}

/** A page whose server has stopped, and the port on which it waits for another. */
async function joinAndLoseServer(context: BrowserContext, url: string) {
  const { port, stop } = await startServer();
  const page = await join(context, url, port);
  await stop();
  await page.waitForFunction(() => !relay.connected());
  return { page, port };
}

const emit = (page: Page, ...values: unknown[]) =>
  page.evaluate((all) => all.forEach((value) => said.emit(value)), values);
const logOf = (page: Page) => expect.poll(() => page.evaluate(() => store.snapshot()['log']));
const errorsOf = (page: Page) =>
  expect.poll(() => page.evaluate(() => lab.errors.map(({ cause }) => (cause as Error).message)));

test('two pages see each event once', async ({ context, labUrl }) => {
  const server = await startServer();
  const pages = [
    await join(context, labUrl, server.port),
    await join(context, labUrl, server.port),
  ];
  await emit(pages[0], new Date(5));
  await logOf(pages[1]).toHaveLength(1);
  await emit(pages[1], 'b');
  for (const page of pages) await logOf(page).toEqual([new Date(5), 'b']);
  expect(server.received).toHaveLength(2);
  await server.stop();
});

test('events from while the server was down arrive in order, and a full queue is reported', async ({
  context,
  labUrl,
}) => {
  const { page, port } = await joinAndLoseServer(context, labUrl);
  await emit(page, 1, 2, 3, 4);
  const second = await startServer(port);
  await page.waitForFunction(() => relay.connected());
  await emit(page, 5);
  await expect.poll(() => second.received).toEqual([1, 2, 3, 5]);
  await logOf(page).toEqual([1, 2, 3, 4, 5]);
  await errorsOf(page).toEqual([expect.stringContaining('maxQueue')]);
  await second.stop();
});

test('malformed, oversized and unknown messages are reported, and break nothing', async ({
  context,
  labUrl,
}) => {
  const server = await startServer();
  const page = await join(context, labUrl, server.port);
  const long = 'x'.repeat(300);
  await emit(page, long);
  for (const text of [
    '{',
    'null',
    `{"event":"said","value":"${long}"}`,
    '{"event":"constructor"}',
    '{"event":"said","value":"fine"}',
  ]) {
    server.broadcast(text);
  }
  await logOf(page).toEqual([long, 'fine']);
  await errorsOf(page).toEqual(
    ['maxLength', 'JSON', 'No event', 'maxLength', 'No event is named "constructor"'].map((part) =>
      expect.stringContaining(part),
    ),
  );
  expect(server.received).toEqual([]);
  await server.stop();
});

for (const code of [1013, 1008]) {
  test(`queued events that a server refuses with code ${code} are ${code === 1013 ? 'sent again' : 'reported'}`, async ({
    context,
    labUrl,
  }) => {
    const { page, port } = await joinAndLoseServer(context, labUrl);
    await emit(page, 1, 2);
    const second = await startServer(port);
    second.server.once('connection', (socket) => socket.removeAllListeners('message').close(code));
    await once(second.server, 'connection');
    await once(second.server, 'connection');
    await emit(page, 3);
    await expect.poll(() => second.received).toEqual(code === 1013 ? [1, 2, 3] : [3]);
    expect(await page.evaluate(() => lab.errors.map(({ message }) => message))).toEqual(
      code === 1013 ? [] : [expect.stringContaining('2 events may be lost')],
    );
    await second.stop();
  });
}

test('events wait while the socket is closing, and an observer that throws stops nothing', async ({
  page,
  labUrl,
}) => {
  const server = await startServer();
  await page.goto(labUrl);
  await page.evaluate(async (port) => {
    await lab.start();
    const { injector } = lab;
    const said = lab.storeEvent<number>('said', { injector });
    const sockets: WebSocket[] = [];
    const WebSocketCtor = new Proxy(WebSocket, {
      construct: (type, [url]) => sockets[sockets.push(new type(url)) - 1],
    });
    const fail = () => {
      throw new Error('Broken');
    };
    await new Promise((opened) => {
      const observers = { openObserver: { next: opened }, closeObserver: { next: fail } };
      lab.relayEvents({ url: `ws://127.0.0.1:${port}`, WebSocketCtor, ...observers }, [said], {
        injector,
      });
    });
    sockets[0].close();
    said.emit(1);
  }, server.port);
  await expect.poll(() => server.received).toEqual([1]);
  await errorsOf(page).toEqual(['Broken']);
  await server.stop();
});
