import { expect, test } from './support/fixtures';
import { Monitor } from './support/monitor';

test('the cart survives a reload, shows named rows, and follows a jump', async ({
  extension,
  demo,
}) => {
  const page = await extension.newPage();
  const total = page.getByTestId('total');
  await page.goto(demo);
  await page.getByRole('button', { name: 'Add Kettle' }).click();
  await expect(total).toHaveText('$52.00');
  await page.reload();
  await expect(total).toHaveText('$52.00');

  await page.getByRole('button', { name: 'Add Timer' }).click();
  await page.getByLabel('Promo code').fill('HALF');
  await expect(total).toHaveText('$32.50');

  const monitor = await Monitor.open(extension);
  await expect(monitor.rows).toContainText([
    '@@INIT',
    '[cart] set prices',
    '[cart] addLine',
    '[cart] set promo',
  ]);
  await monitor.onRow('[cart] addLine', 'Jump');
  await expect(total).toHaveText('$61.00');
  await expect(page.getByLabel('Promo code')).toHaveValue('');
});

test('prices follow an observable and a signal, and changes are listed', async ({ page, demo }) => {
  await page.goto(demo);
  await page.getByRole('button', { name: 'Add Kettle' }).press('Enter');
  await page.getByLabel('Express').check();
  await expect(page.getByTestId('total')).toHaveText('$57.00');
  await page.getByLabel('Live prices').check();
  await expect(page.getByTestId('total')).not.toHaveText('$57.00');
  await expect(page.getByRole('list', { name: 'Latest changes' })).toContainText(
    '[cart] set shipping',
  );
});

test('in dev mode, the list of changes names the method that wrote', async ({ page, devDemo }) => {
  await page.goto(devDemo);
  await page.getByRole('button', { name: 'Add Kettle' }).click();
  await page.getByLabel('Promo code').fill('TEN');
  await expect(page.getByRole('list', { name: 'Latest changes' }).locator('code')).toHaveText([
    '[cart] set promo',
    '[cart] addLine',
  ]);
});

test('without the extension, the DevTools chunk is never fetched', async ({
  page,
  extension,
  demo,
}) => {
  for (const [tab, fetches] of [
    [page, false],
    [await extension.newPage(), true],
  ] as const) {
    const urls: string[] = [];
    tab.on('request', (request) => urls.push(request.url()));
    await tab.goto(demo);
    await tab.getByRole('button', { name: 'Add Kettle' }).click();
    await tab.waitForLoadState('networkidle');
    expect(urls.some((url) => url.includes('/session-'))).toBe(fetches);
  }
});

test('the cart follows itself in a second tab, and Log out empties both', async ({
  context,
  demo,
}) => {
  const [a, b] = [await context.newPage(), await context.newPage()];
  for (const tab of [a, b]) await tab.goto(demo);
  await a.getByRole('button', { name: 'Add Kettle' }).click();
  await b.getByLabel('Promo code').fill('HALF');
  for (const tab of [a, b]) await expect(tab.getByTestId('total')).toHaveText('$28.00');
  await a.getByLabel('Express').check();
  await a.getByRole('button', { name: 'Log out' }).click();
  await expect(a.getByLabel('Express')).not.toBeChecked();
  for (const tab of [a, b]) await expect(tab.getByTestId('total')).toHaveText('$0.00');
  // A mark stays until the journal of the heroes is empty.
  await expect.poll(() => b.evaluate(() => Object.keys(localStorage))).toEqual([]);
});
