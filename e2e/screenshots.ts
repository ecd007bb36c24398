import { join } from 'node:path';
import { expect, test } from './support/fixtures';
import { Monitor } from './support/monitor';
import { ROOT } from './support/paths';

test("makes the manual's screenshots", async ({ extension, devDemo }) => {
  const page = await extension.newPage();
  await page.setViewportSize({ width: 1120, height: 800 });
  await page.goto(devDemo);
  for (const name of ['Kettle', 'Espresso beans', 'Espresso beans']) {
    await page.getByRole('button', { name: `Add ${name}` }).click();
  }
  await page.getByLabel('Promo code').fill('TEN');
  await page.getByLabel('Promo code').blur();
  await expect(page.getByText('10% off')).toBeVisible();
  await page.screenshot({ path: join(ROOT, 'docs/images/demo.png'), fullPage: true });

  const monitor = await Monitor.open(extension);
  await monitor.page.setViewportSize({ width: 1120, height: 480 });
  await monitor.onRow('[cart] addLine', 'Skip');
  await expect(page.getByRole('list', { name: 'Your cart' })).not.toContainText('Kettle');
  await monitor.rows
    .filter({ hasText: 'addLine' })
    .last()
    .click({ position: { x: 20, y: 10 } });
  await monitor.page.screenshot({ path: join(ROOT, 'docs/images/devtools.png') });
});
