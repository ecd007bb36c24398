import { join } from 'node:path';
import { bundle } from './support/bundle';
import { expect, test } from './support/fixtures';
import { files, listen } from './support/server';

let server: typeof import('./apps/ssr-server');

test.beforeAll(async () => {
  const folder = bundle('ssr-server', { platform: 'node', format: 'cjs', logLevel: 'error' });
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the file was made just now
  server = require(join(folder, 'ssr-server.js'));
});

test("two requests at once never see each other's state", async () => {
  let release!: (name: string) => void;
  const slow = server.render(new Promise((resolve) => (release = resolve)));
  const quick = await server.render(Promise.resolve('Grace'));
  release('Ada');
  expect([quick, await slow].map((html) => html.match(/Ada|Grace/g))).toEqual([
    ['Grace', 'Grace'],
    ['Ada', 'Ada'],
  ]);
  expect(server.errors).toEqual([]);
});

test("the browser hydrates the server's state, then restores what was saved", async ({ page }) => {
  const user = '</script><script>globalThis.hacked = true</script>';
  const client = files(bundle('ssr-client'));
  const site = await listen(async (request, response) => {
    if (request.url !== '/') return client(request, response);
    response
      .writeHead(200, { 'content-type': 'text/html' })
      .end(await server.render(Promise.resolve(user)));
  });
  const messages: string[] = [];
  page.on('console', (message) => messages.push(`${message.type()}: ${message.text()}`));
  page.on('pageerror', (error) => messages.push(`error: ${error}`));

  await page.goto(site.url);
  await expect.poll(() => messages.join()).toContain('hydrated 1 component');
  await page.getByRole('button').click();
  await expect(page.locator('p')).toHaveText('saved');
  await page.reload();
  await expect(page.locator('p')).toHaveText('saved');
  await expect(page.locator('h1')).toHaveText(user);
  await expect(page.locator('time')).toHaveText('2020');
  expect(await page.evaluate('[globalThis.hacked, globalThis.firstNotes]')).toEqual([
    undefined,
    [],
  ]);
  expect(messages.filter((message) => !message.startsWith('log'))).toEqual([]);
  await site.close();
});
