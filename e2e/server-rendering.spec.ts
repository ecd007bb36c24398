import { fork } from 'node:child_process';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundle } from './support/bundle';
import { expect, test } from './support/fixtures';
import { files, listen } from './support/server';

// As in the CLI's server build. Without the flag, the end of one render would switch off another's server mode.
const FOR_NODE = {
  platform: 'node',
  format: 'cjs',
  logLevel: 'error',
  define: { ngServerMode: 'true' },
} as const;

let server: typeof import('./apps/ssr-server');

test.beforeAll(async () => {
  const folder = await bundle('ssr-server', FOR_NODE);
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
  const client = files(await bundle('ssr-client'));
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
  await expect(page.locator('b')).toHaveText('7');
  await expect(page.locator('time')).toHaveText('2020');
  expect(await page.evaluate('[globalThis.hacked, globalThis.firstNotes]')).toEqual([
    undefined,
    [],
  ]);
  expect(messages.filter((message) => !message.startsWith('log'))).toEqual([]);
  await site.close();
});

for (const zone of [false, true]) {
  test(`a query's reply is in the HTML and is not fetched again, ${zone ? 'with' : 'without'} zone.js`, async ({
    context,
  }) => {
    const folder = await bundle('query-server', FOR_NODE);
    const execArgv = zone ? ['--require', require.resolve('zone.js/node')] : [];
    const renderer = fork(join(folder, 'query-server.js'), { execArgv });
    const client = await bundle('query-client');
    copyFileSync(require.resolve('zone.js'), join(client, 'zone.js'));
    const fetched: string[] = [];
    const held: (() => void)[] = [];
    const site = await listen((request, response) => {
      const [, first, user] = request.url!.split('/');
      if (first.endsWith('.js')) return files(client)(request, response);
      if (first === 'api') {
        const body = JSON.stringify([{ id: 1, text: `</script>${user} ${fetched.push(user)}` }]);
        held.push(() => response.writeHead(200, { 'content-type': 'application/json' }).end(body));
        // No render ends before both have begun.
        if (fetched.length > 1) held.splice(0).forEach((answer) => answer());
        return;
      }
      const wanted = `${site.url}/api/${first}`;
      renderer.send(wanted);
      renderer.on('message', ({ api, html }: Record<string, string>) => {
        if (api === wanted) response.writeHead(200, { 'content-type': 'text/html' }).end(html);
      });
    });
    try {
      const problems: string[] = [];
      context.on('console', (message) => message.type() === 'log' || problems.push(message.text()));
      const [ada] = await Promise.all(
        ['ada', 'grace'].map(async (user) => {
          const page = await context.newPage();
          const html = await (await page.goto(`${site.url}/${user}`))!.text();
          expect(html.match(/(ada|grace) \d/g)?.map((text) => text.slice(0, -2))).toEqual([
            user,
            user,
          ]);
          await expect(page).toHaveTitle('stable');
          await expect(page.locator('p')).toHaveText(new RegExp(`^</script>${user} [12] 2020$`));
          await expect(page.getByRole('button')).toHaveText('resolved');
          return page;
        }),
      );
      expect([fetched.length, problems]).toEqual([2, []]);
      await ada.getByRole('button').click();
      await expect(ada.locator('p')).toHaveText('</script>ada 3 2020');
    } finally {
      renderer.kill();
      await site.close();
    }
  });
}
