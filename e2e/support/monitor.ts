import { BrowserContext, chromium, Page } from '@playwright/test';
import { CHROMIUM_FLAGS } from '../../scripts/chromium-flags';
import { EXTENSION } from './paths';

/** Starts a Chromium with the real Redux DevTools extension. */
export function launchWithExtension() {
  return chromium.launchPersistentContext('', {
    executablePath: process.env['CHROME_BIN'],
    viewport: { width: 1280, height: 800 },
    ignoreDefaultArgs: ['--disable-extensions'],
    args: [
      ...CHROMIUM_FLAGS,
      `--disable-extensions-except=${EXTENSION}`,
      `--load-extension=${EXTENSION}`,
    ],
  });
}

/** The extension's monitor, in a tab of its own. */
export class Monitor {
  constructor(readonly page: Page) {}

  static async open(context: BrowserContext) {
    const worker = context.serviceWorkers()[0] ?? (await context.waitForEvent('serviceworker'));
    const page = await context.newPage();
    await page.goto(`chrome-extension://${new URL(worker.url()).host}/devpanel.html`);
    return new Monitor(page);
  }

  get rows() {
    return this.page.locator('[data-testid=actionList] [data-id]');
  }

  row(id: number) {
    return this.page.locator(`[data-testid=actionList] [data-id="${id}"]`);
  }

  /** Presses a button that a row shows when hovered. */
  async onRow(row: number | string, button: 'Jump' | 'Skip') {
    const locator =
      typeof row === 'number' ? this.row(row) : this.rows.filter({ hasText: row }).first();
    await this.page.bringToFront();
    // A row that has appeared under the pointer shows its buttons only when the pointer enters it.
    await this.page.mouse.move(0, 0);
    await locator.hover();
    await locator.getByText(button, { exact: true }).click();
  }

  /** Drags a row onto the place of another. */
  async drag(id: number, targetId: number) {
    const [from, to] = [
      (await this.row(id).boundingBox())!,
      (await this.row(targetId).boundingBox())!,
    ];
    await this.page.mouse.move(from.x + 20, from.y + from.height / 2);
    await this.page.mouse.down();
    await this.page.mouse.move(to.x + 20, to.y + to.height / 2, { steps: 10 });
    await this.page.mouse.up();
  }

  /** Types into the open Dispatcher, and sends. */
  async dispatch(text: string) {
    await this.page.locator('.CodeMirror, .cm-editor').last().click();
    await this.page.keyboard.press('Control+A');
    await this.page.keyboard.insertText(text);
    await this.page.getByRole('button', { name: 'Dispatch', exact: true }).click();
  }

  /** Presses a toolbar button. Some show a word, and have a sentence as their label. */
  async press(label: string) {
    await this.page.bringToFront();
    const buttons = this.page.getByRole('button');
    const worded = ['Reset', 'Revert', 'Sweep', 'Commit'].includes(label);
    await (
      worded ? buttons.filter({ hasText: label }) : this.page.getByRole('button', { name: label })
    ).click();
  }
}
