import { Page } from '@playwright/test';
import { expect, test } from './support/fixtures';

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const names = (page: Page) =>
  page
    .locator('app-hero-row input')
    .evaluateAll((boxes) => boxes.map((box) => (box as HTMLInputElement).value));

async function add(page: Page, name: string) {
  await page.getByLabel('New hero', { exact: true }).fill(name);
  await button(page, 'Add').click();
}

async function rename(page: Page, label: string, name: string) {
  await page.getByLabel(label).fill(name);
  await page.keyboard.press('Tab');
}

test('a pasted link, type-ahead search, and edits', async ({ page, demo }) => {
  const status = page.getByRole('status');
  await page.goto(`${demo}/heroes?q=owl`);
  await expect(status).toContainText('1 found');
  await page.getByLabel('Search').clear();
  await page.getByLabel('Search').pressSequentially('mber');
  await expect(status).toContainText('2 found');
  await expect(page).toHaveURL(/heroes\?q=mber$/);
  await page.getByLabel('New hero', { exact: true }).fill('Timber');
  await button(page, 'Add').click();
  await expect(page.getByLabel('Unsent: Timber')).toBeVisible();
  await expect(status).toContainText('3 found');
  await expect(page.locator('app-hero-row')).toHaveCount(3);
  await button(page, 'Delete Ember').click();
  await expect(status).toContainText('2 found');
});

test('the list and the detail share rows, and Back needs no request', async ({ page, demo }) => {
  await page.goto(`${demo}/heroes`);
  await button(page, 'Next').click();
  await expect(page.getByRole('status')).toHaveText('20 found, page 2 of 4');
  await page.getByLabel('Latency').fill('3000');
  await page.getByLabel('Open Nova').click();
  await expect(page.getByText('Power:')).toBeVisible();
  await page.getByLabel('Name', { exact: true }).fill('Supernova');
  await button(page, 'Save').click();
  await expect(page.getByRole('heading', { name: 'Supernova' })).toBeVisible();
  await page.goBack();
  await expect(page.locator('app-hero-row')).toHaveCount(6);
  expect(await page.getByRole('status').textContent()).toBe('20 found, page 2 of 4');
  await expect(page.getByLabel('Name of hero 14')).toHaveValue('Supernova');
  await expect(page.getByLabel(/^Unsent/)).toHaveCount(1);
});

test("a hero's page keeps its typing until Save or Cancel, and asks before it is left", async ({
  context,
  page,
  demo,
}) => {
  const name = page.getByLabel('Name', { exact: true });
  const questions: string[] = [];
  page.on('dialog', (dialog) => (questions.push(dialog.message()), dialog.dismiss()));
  await page.goto(`${demo}/heroes/20`);
  await name.fill('Mine');
  await expect(page.getByRole('heading', { name: 'Tempest' })).toBeVisible();
  await page.getByRole('link', { name: 'All heroes' }).click();
  expect(questions).toEqual(['Leave without saving the new name?']);

  const other = await context.newPage();
  await other.goto(`${demo}/heroes`);
  await rename(other, 'Name of hero 20', 'Theirs');
  await expect(page.getByRole('alert')).toContainText('renamed to Theirs');
  await expect(name).toHaveValue('Mine');
  await button(page, 'Cancel').click();
  await expect(name).toHaveValue('Theirs');

  await name.fill(' ');
  await expect(button(page, 'Save')).toBeDisabled();
  await name.fill('Ours');
  await name.press('Enter');
  await expect(other.getByLabel('Name of hero 20')).toHaveValue('Ours');
  await page.getByRole('link', { name: 'All heroes' }).click();
  await expect(page.getByLabel('Search')).toBeVisible();
  expect(questions).toHaveLength(1);
});

test('changes that are made offline outlast a reload, and are sent later', async ({
  page,
  demo,
}) => {
  await page.goto(`${demo}/heroes`);
  await expect(page.getByRole('status')).toContainText('20 found');
  await page.getByLabel('Offline').check();
  await add(page, 'Zed');
  await rename(page, 'Name of a new hero', 'Zephyr');
  await rename(page, 'Name of hero 20', 'Ash');
  await button(page, 'Delete Rook').dblclick();
  await page.reload();
  await expect(page.getByText('4 unsent changes. There is no connection.')).toBeVisible();
  const shown = ['Zephyr', 'Ash', 'Sable', 'Quartz', 'Pulse', 'Onyx'];
  await expect.poll(() => names(page)).toEqual(shown);
  await expect(page.getByLabel(/^Unsent/)).toHaveCount(2);

  page.once('dialog', (dialog) => void dialog.dismiss());
  await button(page, 'Log out').click();
  await page.getByLabel('Offline').uncheck();
  await expect(page.getByText('No unsent changes.')).toBeVisible();
  const { items } = await (await page.request.get(`${demo}/api/heroes`)).json();
  expect(items.map(({ name }: { name: string }) => name)).toEqual(shown);
  await expect.poll(() => names(page)).toEqual(shown);
});

test('a logout that is confirmed drops the unsent changes', async ({ page, demo }) => {
  await page.goto(`${demo}/heroes`);
  await page.getByLabel('The server is down').check();
  await add(page, 'Zed');
  await expect(page.getByText('1 unsent change. The server is down.')).toBeVisible();
  page.once('dialog', (dialog) => void dialog.accept());
  await button(page, 'Log out').click();
  await expect(page.getByText('No unsent changes.')).toBeVisible();
  await expect(page.getByRole('status')).toContainText('20 found');
});

test('a refused change is taken back, and listed with its cause until it is retried or discarded', async ({
  page,
  demo,
}) => {
  const rejected = page.getByRole('list', { name: 'Rejected changes' }).getByRole('listitem');
  await page.goto(`${demo}/heroes`);
  await rename(page, 'Name of hero 20', 'Rook');
  await add(page, 'Sable');
  await expect(rejected).toHaveText([
    /Rename Tempest to Rook.*Another hero has this name/,
    /Add Sable/,
  ]);
  await expect(page.getByLabel('Name of hero 20')).toHaveValue('Tempest');
  await page.reload();
  await button(page, 'Delete Rook').click();
  await button(page, 'Retry: Rename Tempest to Rook').click();
  await button(page, 'Discard: Add Sable').click();
  await expect(page.getByText('No unsent changes.')).toBeVisible();
  await expect(rejected).toHaveCount(0);
  await expect(page.getByLabel('Name of hero 20')).toHaveValue('Rook');
});

test('a new hero stays when the refresh fails, and when the page changes while it is saved', async ({
  page,
  demo,
}) => {
  await page.goto(`${demo}/heroes`);
  await expect(page.getByRole('status')).toContainText('20 found');
  await page.route(/heroes\?q=&page=1/, (route) => route.abort());
  await add(page, 'Zed');
  await button(page, 'Next').click();
  await expect(page.getByText('No unsent changes.')).toBeVisible();
  await button(page, 'Previous').click();
  await expect(page.getByRole('status')).toContainText('as last loaded');
  await expect(page.getByLabel('Name of hero 21')).toHaveValue('Zed');
});

test('the page is one that exists, and is kept on the way to a hero and back', async ({
  page,
  demo,
}) => {
  const status = page.getByRole('status');
  await page.goto(`${demo}/heroes?page=-1`);
  await expect(status).toHaveText('20 found, page 1 of 4');
  await page.goto(`${demo}/heroes?page=4`);
  for (const name of ['Amber Arc', 'Captain Cache']) await button(page, `Delete ${name}`).click();
  await expect(status).toHaveText('18 found, page 3 of 3');
  await page.goto(`${demo}/heroes?q=e&page=2`);
  await page.getByLabel('Open Ember').click();
  await page.getByRole('link', { name: 'All heroes' }).click();
  await expect(status).toContainText('page 2 of');
  await expect(page.getByLabel('Search')).toHaveValue('e');
});

test('a hero that the server fails to give is not said to be missing', async ({ page, demo }) => {
  await page.goto(`${demo}/heroes/99`);
  await expect(page.getByRole('status')).toHaveText('This hero was not found.');
  await page.getByLabel('The server is down').check();
  await page.goto(`${demo}/heroes/1`);
  await expect(page.getByRole('status')).toContainText('The server failed');
  await page.getByLabel('The server is down').uncheck();
  await expect(page.getByRole('heading', { name: 'Amber Arc' })).toBeVisible();
});
