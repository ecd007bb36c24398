import { Browser, Page } from '@playwright/test';
import { expect, test } from './support/fixtures';

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const todos = (page: Page) => page.locator('app-todo-item span');
const cards = (page: Page, column: string) =>
  page.getByRole('list', { name: column }).locator('li > span');

let errors: string[];
const watch = (page: Page) => {
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  return page;
};
test.beforeEach(({ context, page }) => {
  errors = [];
  watch(page);
  context.on('page', watch);
});
test.afterEach(() => expect(errors).toEqual([]));

async function enter(page: Page, label: string, ...texts: string[]) {
  for (const text of texts) {
    await page.getByLabel(label, { exact: true }).fill(text);
    await page.keyboard.press('Enter');
  }
}

test('a double-click removes one row, and a removal by keyboard keeps the focus in the list', async ({
  page,
  demo,
}) => {
  await page.goto(`${demo}/todos`);
  await enter(page, 'New todo', 'A', 'B', 'C', 'D');
  await button(page, 'Delete A').dblclick({ delay: 60 });
  await expect(todos(page)).toHaveText(['B', 'C', 'D']);
  await button(page, 'Edit B').focus();
  await page.keyboard.press('Enter');
  await enter(page, 'Title', 'Bee');
  await expect(button(page, 'Edit Bee')).toBeFocused();
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await expect(button(page, 'Delete C')).toBeFocused();
});

test("todos: typing outlasts Ctrl+Z and another tab's rename, and a full storage is shown", async ({
  page,
  context,
  demo,
}) => {
  const other = await context.newPage();
  for (const tab of [other, page]) await tab.goto(`${demo}/todos`);
  await enter(page, 'New todo', 'Milk');
  for (const key of ['x', 'Backspace', 'Control+z']) await page.keyboard.press(key);
  await expect(todos(page)).toHaveText(['Milk']);

  await button(page, 'Edit Milk').click();
  await page.getByLabel('Title').fill('Mine');
  await button(other, 'Edit Milk').click();
  await enter(other, 'Title', 'Theirs');
  await expect(button(page, 'Edit Theirs')).toBeVisible();
  await expect(page.getByLabel('Title')).toHaveValue('Mine');
  await page.getByLabel('Title').press('Enter');
  await expect(todos(other)).toHaveText(['Mine']);

  await page.evaluate(() => {
    for (let size = 2 ** 23, n = 0; size >= 1;) {
      try {
        localStorage.setItem(`${n++}`, 'x'.repeat(size));
      } catch {
        size /= 2;
      }
    }
  });
  await enter(page, 'New todo', 'One too many');
  await expect(page.getByRole('alert')).toContainText('not saved');
  expect(errors.splice(0)).toEqual([expect.stringContaining('SignalStoreError')]);
  await page.evaluate(() => localStorage.clear());
  await enter(page, 'New todo', 'Fits');
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test('cart: Express is saved, prices go back, and a wrong code is named', async ({
  page,
  demo,
}) => {
  const total = page.getByTestId('total');
  await page.goto(`${demo}/cart`);
  await button(page, 'Add Kettle').click();
  await page.getByLabel('Express').check();
  await page.getByLabel('Promo code').fill('NOPE');
  await page.reload();
  await expect(page.getByLabel('Express')).toBeChecked();
  await expect(page.getByText('This code is not valid.')).toBeVisible();
  await expect(page.getByRole('list', { name: 'Your cart' })).toContainText(/\$[\d.]+ each/);
  const usual = (await total.textContent())!;
  await page.getByLabel('Live prices').check();
  await expect(total).not.toHaveText(usual);
  await page.getByLabel('Live prices').uncheck();
  await expect(total).toHaveText(usual);
});

test('profile: an invalid value is named in every form and is not saved', async ({
  page,
  demo,
}) => {
  await page.goto(`${demo}/profile`);
  for (const at of [0, 1, 2]) {
    await page.getByLabel('Name').nth(at).fill(' ');
    await page.getByLabel('Skill 1').nth(at).fill('x'.repeat(10_000));
    await expect(page.getByText('Enter a name.')).toHaveCount(3);
    await expect(page.getByText('at most 40')).toHaveCount(3);
    await page.reload();
    await expect(page.getByLabel('Name').nth(at)).toHaveValue('Guest');
    await expect(page.getByLabel('Skill 1').nth(at)).toHaveValue('Angular');
  }
});

test("profile: an undo keeps another tab's skill, which may go while it has the focus", async ({
  page,
  context,
  devDemo,
}) => {
  const other = await context.newPage();
  for (const tab of [other, page]) await tab.goto(`${devDemo}/profile`);
  await page.getByLabel('Skill 1').last().fill('RxJS');
  await expect(other.getByLabel('Skill 1').first()).toHaveValue('RxJS');
  await button(other, 'Add skill').click();
  await expect(page.getByLabel('Skill 2')).toHaveCount(3);
  await button(page, 'Undo').click();
  await expect(other.getByLabel('Skill 1').first()).toHaveValue('Angular');
  await page.getByLabel('Skill 2').last().focus();
  await button(other, 'Remove skill').click();
  await expect(page.getByLabel('Skill 2')).toHaveCount(0);
});

test('a logout resets every page in other tabs, with what was being typed', async ({
  page,
  context,
  demo,
}) => {
  const open = async (path: string) => {
    const tab = await context.newPage();
    await tab.goto(`${demo}/${path}`);
    return tab;
  };
  const boxes = [];
  for (const [path, label] of Object.entries({
    cart: 'Promo code',
    todos: 'New todo',
    profile: 'Name',
    heroes: 'Name of hero 20',
    board: 'New card',
    table: 'Search',
  })) {
    const tab = await open(path);
    if (path === 'table') await tab.getByLabel('Rate').fill('0');
    if (path === 'profile') await button(tab, 'Home').click();
    if (path === 'board') {
      await tab.getByRole('switch').uncheck();
      await enter(tab, label, 'secret');
    }
    const box = tab.getByLabel(label, { exact: true }).first();
    boxes.push({ box, before: await box.inputValue() });
    await box.fill('secret');
  }
  await page.goto(`${demo}/todos`);
  await page.getByLabel('New todo').fill('secret');
  await button(page, 'Log out').click();
  await expect(page.getByLabel('New todo')).toHaveValue('');
  for (const { box, before } of boxes) await expect(box).toHaveValue(before);
  const [profile, board] = [2, 4].map((at) => boxes[at].box.page());
  await expect(button(profile, 'Work')).toHaveAttribute('aria-pressed', 'true');
  await expect(board.getByRole('status')).toHaveText('Connected');
  await expect(board.getByText('secret')).toHaveCount(0);
});

test('table: a search and a sort start at the top', async ({ page, demo }) => {
  const rows = page.getByRole('rowgroup');
  await page.goto(`${demo}/table`);
  for (const change of [
    () => page.getByLabel('Search').fill('a'),
    () => button(page, 'Price').click(),
  ]) {
    await expect
      .poll(() => rows.evaluate((list) => (list.scrollTo(0, 5000), list.scrollTop)))
      .toBe(5000);
    await change();
    await expect.poll(() => rows.evaluate((list) => list.scrollTop)).toBe(0);
  }
});

test.describe('board', () => {
  /** The board is shared by all tests, so each makes cards of its own and removes them. */
  async function open(page: Page, demo: string, ...titles: string[]) {
    await page.goto(`${demo}/board`);
    await expect(page.getByRole('status')).toHaveText('Connected');
    await enter(page, 'New card', ...titles);
    return async () => {
      for (const title of titles) {
        await page.getByRole('button', { name: `Remove ${title}` }).press('Enter');
      }
    };
  }
  async function otherWindow(browser: Browser, demo: string) {
    const other = watch(await browser.newPage());
    await open(other, demo);
    return other;
  }

  test('edits that are made offline outlast a reload and a visit to another page', async ({
    page,
    browser,
    demo,
  }) => {
    const cleanUp = await open(page, demo, 'Old');
    await page.getByRole('switch').uncheck();
    await button(page, 'Rename Old').click();
    await enter(page, 'Title', 'Old and renamed');
    await page.getByRole('link', { name: 'Cart' }).click();
    await page.getByRole('link', { name: 'Board' }).click();
    await expect(cards(page, 'To do').last()).toHaveText('Old and renamed');
    await page.reload();
    await expect(cards(page, 'To do').last()).toHaveText('Old and renamed');
    const other = await otherWindow(browser, demo);
    await expect(cards(other, 'To do').last()).toHaveText('Old');
    await page.getByRole('switch').check();
    await expect(cards(other, 'To do').last()).toHaveText('Old and renamed');
    await cleanUp();
    await expect(other.getByText('Old and renamed')).toHaveCount(0);
    await other.close();
  });

  test('a quick drag across two columns, during which another window moves a card', async ({
    page,
    browser,
    demo,
  }) => {
    const cleanUp = await open(page, demo, 'Dragged', 'Moved');
    const other = await otherWindow(browser, demo);
    await button(page, 'Dragged').hover();
    const from = (await button(page, 'Dragged').boundingBox())!;
    await page.mouse.down();
    await page.mouse.move(from.x + 40, from.y + 12, { steps: 3 });
    await button(other, 'Moved').press('ArrowUp');
    await expect(cards(other, 'To do').last()).toHaveText('Dragged');
    await page.waitForTimeout(200);
    const to = (await page.getByRole('list', { name: 'Done' }).boundingBox())!;
    await page.mouse.move(to.x + to.width / 2, from.y + 12, { steps: 2 });
    await page.mouse.up();
    for (const window of [page, other]) {
      await expect(cards(window, 'Done').last()).toHaveText('Dragged');
      await expect(cards(window, 'To do').last()).toHaveText('Moved');
    }

    await button(other, 'Moved').press('ArrowRight');
    await expect(button(other, 'Moved')).toBeFocused();
    await other.keyboard.press('Control+z');
    await expect(cards(other, 'To do').last()).toHaveText('Moved');
    await expect(button(other, 'Moved')).toBeFocused();
    await other.keyboard.press('ArrowDown');
    await expect(button(other, 'Redo')).toBeEnabled();
    await cleanUp();
    await expect(button(other, 'Moved')).toHaveCount(0);
    await other.close();
  });

  test('a swipe over a card scrolls a phone', async ({ browser, demo }) => {
    const page = await browser.newPage({
      hasTouch: true,
      isMobile: true,
      viewport: { width: 320, height: 560 },
    });
    await open(page, demo);
    const before = await page.locator('.board li > span').allTextContents();
    await cards(page, 'To do').first().scrollIntoViewIfNeeded();
    const { x, y } = (await cards(page, 'To do').first().boundingBox())!;
    const top = await page.evaluate(() => scrollY);
    const input = await page.context().newCDPSession(page);
    const touch = (type: 'touchStart' | 'touchMove' | 'touchEnd', up?: number) =>
      input.send('Input.dispatchTouchEvent', {
        type,
        touchPoints: up === undefined ? [] : [{ x: x + 20, y: y + 8 - up }],
      });
    await Promise.all([
      touch('touchStart', 0),
      ...[20, 60, 100, 140].map((up) => touch('touchMove', up)),
    ]);
    await touch('touchEnd');
    await expect.poll(() => page.evaluate(() => scrollY)).toBeGreaterThan(top);
    await expect(page.locator('.board li > span')).toHaveText(before);
    await page.close();
  });
});
