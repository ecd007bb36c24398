import { Browser, Page } from '@playwright/test';
import { ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type {} from './apps/sync';
import { expect, test } from './support/fixtures';
import { ROOT } from './support/paths';

let server: ChildProcess;
let port: number;
let pages: Page[];
let errors: unknown[];

async function startServer(wanted = 0) {
  server = fork(join(ROOT, 'scripts/sync-server.js'), [`${wanted}`]);
  [port] = await once(server, 'message');
}

async function load(page: Page, url: string, online: boolean) {
  await page.goto(url);
  await page.evaluate(([port, online]) => window.join(port, online), [port, online] as const);
  return page;
}

/** Each client is a browser context of its own. */
async function open(browser: Browser, url: string, online = true) {
  const page = await browser.newPage();
  pages.push(page);
  page.on('pageerror', (error) => errors.push(error));
  page.on(
    'console',
    (message) => message.text().includes('SignalStore') && errors.push(message.text()),
  );
  return load(page, url, online);
}

const edit = (page: Page, name: string) => page.evaluate((name) => window.client.edit(name), name);
const rowsOf = (page: Page) => page.evaluate(() => window.client.list.snapshot());

/** Waits until a page holds all that some rounds of edits leave. */
async function holds(page: Page, names: string[]) {
  const kept = Array.from({ length: 30 }, (_, n) => n).filter((n) => n % 3 !== 1);
  const expected = [
    ...names.flatMap((name) => kept.map((n) => ({ id: `${name} ${n}` }))),
    { id: 'shared', ...Object.fromEntries(names.map((name) => [name, 29])) },
  ];
  const byId = (a: { id: string }, b: { id: string }) => a.id.localeCompare(b.id);
  await expect.poll(async () => (await rowsOf(page)).sort(byId)).toEqual(expected.sort(byId));
}

test.beforeEach(() => (([pages, errors] = [[], []]), startServer()));
test.afterEach(async () => {
  server.kill();
  await Promise.all(pages.map((page) => page.close()));
  expect(errors).toEqual([]);
});

test('five clients end equal, though one is offline, one is late, and the server restarts', async ({
  browser,
  syncUrl,
}) => {
  for (const online of [true, true, true, false]) await open(browser, syncUrl, online);
  const round = (suffix: string) =>
    Promise.all(pages.map((page, at) => edit(page, 'abcde'[at] + suffix)));
  await round('1');
  await holds(await open(browser, syncUrl), ['a1', 'b1', 'c1']);
  await holds(pages[3], ['d1']);

  const editing = round('2');
  server.kill('SIGKILL');
  await Promise.all([editing, once(server, 'exit')]);
  await startServer(port);
  await pages[3].evaluate(() => window.client.provider.connect());
  await round('3');

  const names = [
    'a1',
    'b1',
    'c1',
    'd1',
    ...[...'abcde'].flatMap((name) => [`${name}2`, `${name}3`]),
  ];
  for (const page of pages) await holds(page, names);
  for (const page of pages) expect(await rowsOf(page)).toEqual(await rowsOf(pages[0]));
});

test('offline edits survive a reload with y-indexeddb, and are merged on reconnecting', async ({
  browser,
  syncUrl,
}) => {
  const [offline, online] = [await open(browser, syncUrl, false), await open(browser, syncUrl)];
  await Promise.all([edit(offline, 'a'), edit(online, 'b')]);
  await holds(await load(offline, syncUrl, false), ['a']);
  await offline.evaluate(() => window.client.provider.connect());
  for (const page of pages) await holds(page, ['a', 'b']);
  expect(await rowsOf(offline)).toEqual(await rowsOf(online));
});
