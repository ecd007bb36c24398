import { BrowserContext } from '@playwright/test';
import { expect, test } from './support/fixtures';
import { Monitor } from './support/monitor';

/** Opens the app, clicks its buttons, and only then opens the monitor. */
async function begin(context: BrowserContext, url: string, clicks: string) {
  const page = await context.newPage();
  const click = async (names: string) => {
    await page.bringToFront();
    for (const name of names.split(' ')) await page.getByRole('button', { name }).click();
  };
  await page.goto(url);
  await click(clicks);
  const monitor = await Monitor.open(context);
  await expect(monitor.rows.nth(1)).toBeVisible();
  return {
    page,
    monitor,
    click,
    shows: (text: string) => expect(page.locator('output')).toHaveText(text),
  };
}

test('Jump and the slider', async ({ extension, countersUrl }) => {
  const { monitor, shows, click } = await begin(extension, countersUrl, 'add note add');
  await monitor.onRow(1, 'Jump');
  await shows('1 none');
  await monitor.page.getByRole('slider').fill('2');
  await shows('1 77');
  await click('double double');
  await shows('4 77');
  await expect(monitor.rows).toHaveCount(6);
});

test('Skip and Sweep', async ({ extension, countersUrl }) => {
  const { monitor, shows } = await begin(extension, countersUrl, 'add add note add');
  await monitor.onRow(2, 'Skip');
  await shows('2 77');
  await monitor.onRow(3, 'Skip');
  await shows('2 none');
  await monitor.press('Sweep');
  await expect(monitor.rows).toHaveCount(3);
  await shows('2 none');
});

test('Skip and Revert after maxAge has trimmed the history', async ({ extension, countersUrl }) => {
  const { monitor, shows, click } = await begin(
    extension,
    `${countersUrl}?maxAge=4`,
    'add add add add add',
  );
  await click('add double');
  await expect(monitor.rows).toContainText(['@@INIT', 'add', 'add', 'double']);
  await monitor.onRow(6, 'Skip');
  await shows('10 none');
  await monitor.press('Revert');
  await shows('4 none');
});

test('Reorder', async ({ extension, countersUrl }) => {
  const { monitor, shows } = await begin(extension, countersUrl, 'add add double');
  await monitor.drag(3, 2);
  await shows('3 none');
  await monitor.drag(3, 2);
  await shows('4 none');
});

test('Commit, Revert and Reset', async ({ extension, countersUrl }) => {
  const { monitor, shows, click } = await begin(extension, countersUrl, 'add note');
  await monitor.press('Commit');
  await expect(monitor.rows).toHaveCount(1);
  await click('add');
  await shows('2 77');
  await monitor.press('Revert');
  await shows('1 77');
  await monitor.press('Reset');
  await shows('0 none');
});

test('Pause', async ({ extension, countersUrl }) => {
  const { monitor, shows, click } = await begin(extension, countersUrl, 'add');
  await monitor.press('Pause recording');
  await click('add add');
  await shows('3 none');
  await expect(monitor.rows).toHaveCount(2);
  await monitor.press('Start recording');
  await click('double');
  await expect(monitor.rows).toContainText(['@@INIT', 'double']);
  await monitor.onRow(1, 'Skip');
  await shows('3 none');
});

test('Lock', async ({ extension, countersUrl }) => {
  const { monitor, shows, click } = await begin(extension, countersUrl, 'add');
  await monitor.press('Lock changes');
  await expect(monitor.page.getByRole('button', { name: 'Unlock changes' })).toBeVisible();
  await click('add note');
  await monitor.press('Unlock changes');
  await expect(
    monitor.page.getByRole('button', { name: 'Lock changes', exact: true }),
  ).toBeVisible();
  await click('add');
  await shows('2 none');
});

test('Export and Import, also of a bad file', async ({ extension, countersUrl }, info) => {
  const { monitor, shows } = await begin(extension, countersUrl, 'add note add');
  const download = monitor.page.waitForEvent('download');
  await monitor.press('Export');
  await (await download).saveAs(info.outputPath('history.json'));
  await monitor.press('Reset');
  await shows('0 none');
  const input = monitor.page.locator('input[type=file]');
  await input.setInputFiles(info.outputPath('history.json'));
  await shows('2 77');
  await monitor.onRow(2, 'Skip');
  await shows('2 none');
  await input.setInputFiles({
    name: 'redux.json',
    mimeType: 'application/json',
    buffer: Buffer.from('[{"type":"a"}]'),
  });
  await expect(monitor.page.getByText('a list of Redux actions')).toBeVisible();
  await shows('2 none');
});

test('Persist', async ({ extension, countersUrl }) => {
  const { page, monitor, shows } = await begin(extension, countersUrl, 'add note');
  await monitor.press('Persist');
  await page.reload();
  await shows('1 77');
});

test('Persist, into a newer release under another title', async ({ extension, countersUrl }) => {
  const { page, monitor, shows } = await begin(extension, countersUrl, 'add note');
  await monitor.press('Persist');
  await page.goto(`${countersUrl}?newer`);
  await shows('1 77');
  await expect(page.locator('i')).toContainText('new');
});

test('maxAge, after a Skip has made a row throw', async ({ extension, countersUrl }) => {
  const { monitor, shows, click } = await begin(extension, `${countersUrl}?maxAge=4`, 'add invert');
  await monitor.onRow(1, 'Skip');
  await shows('0 none');
  for (let n = 0; n < 6; n++) await click('add');
  await expect(monitor.row(8)).toBeVisible();
  await expect(monitor.rows).toHaveCount(4);
  await monitor.onRow(6, 'Jump');
  await shows('4 none');
});

test('Pause, with logOnly', async ({ extension, countersUrl }) => {
  const { monitor, click } = await begin(extension, `${countersUrl}?logOnly`, 'add');
  await monitor.press('Pause recording');
  await click('double');
  await monitor.press('Start recording');
  await click('add');
  await expect(monitor.rows).toContainText(['INIT', 'add', 'double', 'add']);
});

test('the Dispatcher, also with bad text', async ({ extension, countersUrl }) => {
  const { monitor, shows } = await begin(extension, countersUrl, 'add');
  await monitor.press('Show Dispatcher');
  await monitor.dispatch('{ "type": "by hand", "store": "counter", "state": { "n": 9 } }');
  await shows('9 none');
  await expect(monitor.rows.last()).toContainText('[counter] by hand');
  await monitor.dispatch('{ type: 1 + 1 }');
  await expect(monitor.page.getByText('the text is not JSON')).toBeVisible();
  await shows('9 none');
});

test('the NgRx bridge gives one timeline that drives both kinds of store', async ({
  extension,
  countersUrl,
}) => {
  const { page, monitor, shows } = await begin(
    extension,
    `${countersUrl}?ngrx`,
    'add ngrx add double',
  );
  await expect(monitor.rows).toContainText([
    '[counter] add',
    'ngrx click',
    '[counter] add',
    '[counter] double',
  ]);
  await monitor.onRow('[counter] add', 'Skip');
  await shows('2 none');
  await monitor.onRow('@ngrx/store/update-reducers', 'Jump');
  await shows('0 none');
  await expect(page.locator('samp')).toHaveText('0');
});
