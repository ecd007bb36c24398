import AxeBuilder from '@axe-core/playwright';
import { Page } from '@playwright/test';
import { expect, test } from './support/fixtures';

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

let errors: string[];
test.beforeEach(({ page }) => {
  errors = [];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
});
test.afterEach(() => expect(errors).toEqual([]));

test('the live table streams, searches, sorts, totals and scrolls', async ({ page, demo }) => {
  const numbers = async (selector: string) =>
    (await page.locator(selector).allTextContents()).map((text) =>
      Number(text.replace(/[^\d.]/g, '')),
    );
  const sum = (values: number[]) => values.reduce((a, b) => a + b);
  const symbols = page.locator('[role=cell]:first-child');
  await page.goto(`${demo}/table`);
  await expect(page.getByTestId('count')).toHaveText('100,000');
  await expect(symbols.first()).toHaveText('AAAA');
  await expect(page.getByTestId('updates')).not.toHaveText('0');
  await expect(page.getByTestId('frames')).not.toHaveText('0');
  await page.getByRole('rowgroup').evaluate((rows) => rows.scrollTo(0, rows.scrollHeight));
  await expect(symbols.last()).toHaveText('WTSM');
  expect(await symbols.count()).toBeLessThan(50);

  await page.getByLabel('Search').pressSequentially('aaa');
  await button(page, 'Trades').click();
  await button(page, 'Trades').click();
  await page.getByLabel('Rate').fill('0');
  await expect(page.getByTestId('updates')).toHaveText('0');
  await page.setViewportSize({ width: 1280, height: 2000 });
  const [count] = await numbers('[data-testid=count]');
  await expect(symbols).toHaveText(Array(count).fill(/AAA/));
  const trades = await numbers('[role=cell]:last-child');
  expect(trades).toEqual([...trades].sort((a, b) => b - a));
  expect(trades[0]).toBeGreaterThan(0);
  expect(sum(await numbers('.totals .muted'))).toBe(count);
  expect(sum(await numbers('.totals span:last-child'))).toBe(sum(trades));
});

test('todos: add, edit, undo and redo by keyboard, filter in the URL, reload, Back', async ({
  page,
  demo,
}) => {
  const titles = page.locator('app-todo-item span');
  await page.goto(`${demo}/todos`);
  for (const title of ['Milk', 'Eggs', '<b>Tea</b>']) {
    await page.getByLabel('New todo').fill(title);
    await page.keyboard.press('Enter');
  }
  await page.keyboard.press('Control+z');
  await expect(titles).toHaveText(['Milk', 'Eggs']);
  await page.keyboard.press('Control+Shift+z');
  await button(page, 'Edit Eggs').click();
  await page.getByLabel('Title').fill('Bread');
  await page.keyboard.press('Enter');
  await page.getByLabel('Done: Milk').check();
  await button(page, 'Active').click();
  await expect(page).toHaveURL(/todos\?filter=active$/);
  await page.reload();
  await expect(titles).toHaveText(['Bread', '<b>Tea</b>']);
  await page.goBack();
  await expect(titles).toHaveCount(3);
  await button(page, 'Clear done').click();
  await button(page, 'Undo').click();
  await page.goto(`${demo}/todos?filter=COMPLETED`);
  await expect(titles).toHaveText(['Milk']);
});

test("todos: two tabs keep each other's edits, and each undoes only its own", async ({
  page,
  context,
  demo,
}) => {
  const other = await context.newPage();
  const add = async (tab: Page, title: string) => {
    await tab.getByLabel('New todo').fill(title);
    await tab.keyboard.press('Enter');
  };
  const bothShow = async (titles: string[]) => {
    for (const tab of [page, other]) {
      await expect(tab.locator('app-todo-item span')).toHaveText(titles);
    }
  };
  for (const tab of [page, other]) await tab.goto(`${demo}/todos`);
  await add(page, 'Milk');
  await bothShow(['Milk']);
  await add(other, 'Eggs');
  await bothShow(['Milk', 'Eggs']);
  await add(page, 'Tea');
  await other.getByLabel('Done: Milk').check();
  await bothShow(['Milk', 'Eggs', 'Tea']);
  await button(page, 'Undo').click();
  await bothShow(['Milk', 'Eggs']);
  await expect(page.getByLabel('Done: Milk')).toBeChecked();
  await button(other, 'Undo').click();
  await button(other, 'Undo').click();
  await bothShow(['Milk']);
  await expect(button(other, 'Undo')).toBeDisabled();
});

test('board: two windows share moves by mouse and keyboard, also after one was offline', async ({
  page,
  browser,
  demo,
}) => {
  const other = await browser.newPage();
  const cards = (window: Page, column: string) =>
    window.getByRole('list', { name: column }).locator('li > span');
  const bothShow = async (column: string, titles: RegExp[]) => {
    for (const window of [page, other]) await expect(cards(window, column)).toHaveText(titles);
  };
  for (const window of [page, other]) {
    await window.goto(`${demo}/board`);
    await expect(window.getByRole('status')).toHaveText('Connected');
  }
  await button(page, 'Drag a card').hover();
  await page.mouse.down();
  const { x, y } = (await button(page, 'Start the demo').boundingBox())!;
  await page.mouse.move(x + 20, y + 2, { steps: 10 });
  await page.mouse.up();
  await bothShow('Done', [/Drag/, /Start/]);

  await other.getByRole('switch').uncheck();
  await expect(other.getByRole('status')).toHaveText('Not connected');
  await button(other, 'Come back online').focus();
  for (const key of ['ArrowUp', 'ArrowRight']) {
    await expect(button(other, 'Come back online')).toBeFocused();
    await other.keyboard.press(key);
  }
  await page.getByLabel('New card').fill('<b>Mine</b>');
  await page.keyboard.press('Enter');
  await expect(cards(other, 'Doing')).toHaveCount(1);
  await expect(cards(page, 'Doing')).toHaveCount(0);
  await other.getByRole('switch').check();
  await bothShow('Doing', [/Come back/]);
  await bothShow('To do', [/Open/, /Go offline/, /<b>Mine/]);

  for (let step = 0; step < 2; step++) await button(page, 'Undo').click();
  await bothShow('Done', [/Start/]);
  await bothShow('To do', [/Open/, /Go offline/]);
  await button(page, 'Log out').click();
  await expect(cards(page, 'Doing')).toHaveCount(2);
  await other.close();
});

test('profile: typing in any form shows in all, is one undo step, and is saved', async ({
  page,
  demo,
}) => {
  const allShow = async (label: string, value: string) => {
    for (const at of [0, 1, 2]) await expect(page.getByLabel(label).nth(at)).toHaveValue(value);
  };
  await page.clock.install();
  await page.goto(`${demo}/profile`);
  await button(page, 'Add skill').click();
  let text = '';
  for (const at of [0, 1, 2]) {
    await page.clock.fastForward(1000);
    await page.getByLabel('Skill 2').nth(at).press('End');
    await page.keyboard.type(`ab${at}`);
    await allShow('Skill 2', (text += `ab${at}`));
  }
  await page.keyboard.press('Control+z');
  await allShow('Skill 2', 'ab0ab1');
  await page.reload();
  await allShow('Skill 2', 'ab0ab1');
  await button(page, 'Remove skill').click();
  await expect(page.getByLabel('Skill 2')).toHaveCount(0);
  await button(page, 'Undo').click();
  await allShow('Skill 2', 'ab0ab1');
});

test('profile: each account has its own, and only the theme survives a logout', async ({
  page,
  demo,
}) => {
  const name = page.getByLabel('Name').first();
  await page.goto(`${demo}/profile`);
  await button(page, 'Dark').click();
  await name.fill('At work');
  await button(page, 'Home').click();
  await expect(name).toHaveValue('Guest');
  await expect(button(page, 'Undo')).toBeDisabled();
  await name.fill('At home');
  await page.reload();
  await expect(name).toHaveValue('At home');
  await button(page, 'Work').click();
  await expect(name).toHaveValue('At work');
  await button(page, 'Log out').click();
  await page.reload();
  await button(page, 'Home').click();
  await expect(name).toHaveValue('Guest');
  await expect(page.locator('body')).toHaveCSS('background-color', 'rgb(18, 18, 25)');
});

for (const path of ['cart', 'table', 'todos', 'heroes', 'board', 'profile']) {
  test(`${path} has no serious accessibility fault, and fits a phone`, async ({ page, demo }) => {
    await page.addInitScript(
      `localStorage['signal-store:todos'] = '{"todos":[{"id":"a","title":"Milk","done":true}]}'`,
    );
    await page.goto(`${demo}/${path}`);
    await expect(page.locator('h1')).toBeVisible();
    if (path === 'heroes') await expect(page.getByRole('status')).toContainText('20 found');
    if (path === 'table') await page.getByLabel('Rate').fill('0');
    for (const [colorScheme, width] of [
      ['light', 1280],
      ['light', 360],
      ['dark', 1280],
      ['dark', 360],
    ] as const) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });
      const { violations } = await new AxeBuilder({ page }).analyze();
      expect(
        violations.filter(({ impact }) => impact === 'serious' || impact === 'critical'),
      ).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
        width,
      );
    }
  });
}
