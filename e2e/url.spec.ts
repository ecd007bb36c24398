import { CHROMIUM_FLAGS } from '../scripts/chromium-flags';
import type {} from './apps/pages';
import { expect, test } from './support/fixtures';

// Playwright turns off the browser's limit on history calls, unless it is told not to.
test.use({
  launchOptions: {
    executablePath: process.env['CHROME_BIN'],
    args: CHROMIUM_FLAGS,
    ignoreDefaultArgs: ['--disable-ipc-flooding-protection'],
  },
});

test.beforeEach(async ({ page, pagesUrl }) => {
  await page.goto(`${pagesUrl}/list?page=4`);
  await expect(page.locator('h1')).toHaveText('list 4');
});
test.afterEach(async ({ page }) =>
  expect(await page.evaluate(() => window.pages.errors)).toEqual([]),
);

test("a write keeps the scroll position and the history entry's state", async ({ page }) => {
  await page.evaluate(() =>
    window.pages.router.navigateByUrl('/orders', { state: { from: 'list' } }),
  );
  const settle = () =>
    page.evaluate(() => new Promise((done) => setTimeout(() => requestAnimationFrame(done), 100)));
  await settle();
  await page.evaluate(() => (scrollTo(0, 500), window.pages.orders.set('page', 2)));
  await expect(page).toHaveURL(/orders\?page=2$/);
  await settle();
  expect(await page.evaluate(() => [scrollY, history.state.from])).toEqual([500, 'list']);
});

test('a write keeps an address that browserUrl has set', async ({ page }) => {
  await page.evaluate(() =>
    window.pages.router.navigateByUrl('/orders', { browserUrl: '/masked' }),
  );
  for (const number of [2, 3]) {
    await page.evaluate((number) => window.pages.orders.set('page', number), number);
    await expect
      .poll(() => page.evaluate(() => window.pages.router.url))
      .toBe(`/orders?page=${number}`);
  }
  await expect(page).toHaveURL(/\/masked$/);
});

test('a detached page neither reads nor writes the URL, until it is back', async ({ page }) => {
  await page.evaluate(() => window.pages.router.navigateByUrl('/orders?page=9'));
  expect(await page.evaluate(() => window.pages.list.snapshot().page)).toBe(4);
  await page.evaluate(
    () => (window.pages.list.set('page', 5), new Promise((done) => setTimeout(done, 50))),
  );
  await expect(page).toHaveURL(/orders\?page=9$/);
  await page.goBack();
  await expect(page.locator('h1')).toHaveText('list 4');
  await page.evaluate(() => window.pages.list.set('page', 6));
  await expect(page).toHaveURL(/list\?page=6$/);
});

test("a slider's last value reaches the URL, though the browser limits history calls", async ({
  page,
}) => {
  await page.evaluate(async () => {
    for (let value = 1; value <= 250; value++) {
      window.pages.list.set('page', value);
      await new Promise((done) => setTimeout(done, 8));
    }
  });
  await expect
    .poll(() => page.evaluate(() => location.search), { timeout: 3000 })
    .toBe('?page=250');
  // This shows that the limit is on.
  const last = await page.evaluate(() => {
    for (let call = 1; call <= 250; call++) history.replaceState(null, '', `?call=${call}`);
    return location.search;
  });
  expect(last).not.toBe('?call=250');
});
