import { spawn } from 'node:child_process';
import puppeteer from 'puppeteer-core';
import { CHROMIUM_FLAGS } from '../../scripts/chromium-flags';
import { listen } from '../support/server';

/** A tab, as little of one as the scenarios need. */
export interface Tab {
  /** Evaluates an expression in the page, and waits for its value. */
  evaluate(expression: string): Promise<unknown>;
  close(): Promise<void>;
  /** Makes the origin's quota small, in a browser whose quota is not small from the start. */
  limitQuota?(): Promise<unknown>;
}

/** A running browser. */
export interface Browser {
  open(url: string): Promise<Tab>;
  quit(): Promise<void>;
}

/** How to start each engine. `scripts/browsers.mjs` finds the programs. */
export const ENGINES: Record<string, () => Promise<Browser>> = {
  // Playwright would turn the back/forward cache off.
  Chromium: () =>
    withPuppeteer({ executablePath: process.env['CHROME_BIN'], args: CHROMIUM_FLAGS }),
  Firefox: () =>
    withPuppeteer({
      browser: 'firefox',
      executablePath: process.env['FIREFOX_BIN'],
      extraPrefsFirefox: {
        // In kilobytes. One host may use a fifth of it.
        'dom.quotaManager.temporaryStorage.fixedLimit': 600_000,
        // Timers of tabs in the background would run once a second.
        'dom.min_background_timeout_value': 1,
        'dom.min_background_timeout_value_without_budget_throttling': 1,
        'dom.timeout.enable_budget_timer_throttling': false,
      },
    }),
  WebKit: withWebDriver,
};

async function withPuppeteer(options: Parameters<typeof puppeteer.launch>[0]): Promise<Browser> {
  const browser = await puppeteer.launch(options);
  return {
    async open(url) {
      const page = await browser.newPage();
      await page.goto(url);
      return {
        evaluate: (expression) => page.evaluate(expression),
        close: () => page.close({ runBeforeUnload: true }),
        async limitQuota() {
          if (options?.browser === 'firefox') return;
          const quota = { origin: new URL(url).origin, quotaSize: 50e6 };
          await (await page.createCDPSession()).send('Storage.overrideQuotaForOrigin', quota);
        },
      };
    },
    quit: () => browser.close(),
  };
}

async function withWebDriver(): Promise<Browser> {
  const { url, close } = await listen(() => undefined);
  await close();
  const args = ['-a', 'WebKitWebDriver', '--host=127.0.0.1', `--port=${new URL(url).port}`];
  const driver = spawn('xvfb-run', args, { detached: true, stdio: 'ignore' });
  const send = async (path: string, body?: object, method = 'POST') => {
    const { value } = await (
      await fetch(url + path, { method, body: JSON.stringify(body) })
    ).json();
    if (value?.error) throw new Error(`${value.error}: ${value.message}`);
    return value;
  };
  for (let tries = 0; !(await send('/status', undefined, 'GET').catch(() => undefined)); tries++) {
    if (tries > 100) throw new Error('WebKitWebDriver did not start');
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  const session = `/session/${(await send('/session', { capabilities: {} })).sessionId}`;
  const home: string = await send(`${session}/window`, undefined, 'GET');

  // A session has one current window, so commands take turns.
  let queue: Promise<unknown> = Promise.resolve();
  const inWindow = <T>(handle: string, path: string, body?: object, method?: string) => {
    const command = async (): Promise<T> => {
      await send(`${session}/window`, { handle });
      return send(session + path, body, method);
    };
    return (queue = queue.then(command, command)) as Promise<T>;
  };
  return {
    async open(url) {
      const { handle } = await inWindow<{ handle: string }>(home, '/window/new', {
        type: 'window',
      });
      await inWindow(handle, '/url', { url });
      return {
        evaluate: (expression) =>
          inWindow(handle, '/execute/sync', { script: `return (${expression})`, args: [] }),
        close: () => inWindow(handle, '/window', undefined, 'DELETE'),
      };
    },
    async quit() {
      await send(session, undefined, 'DELETE').catch(() => undefined);
      process.kill(-driver.pid!);
    },
  };
}
