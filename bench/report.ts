import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { ROOT } from '../e2e/support/paths';
import { chart } from './chart';
import type { JournalCosts } from './src/journal-costs';
import type { OutboxCosts } from './src/outbox-costs';

/** The milliseconds per step of each contender: ours first, then the peers, then hand-written signals. */
export interface Result {
  title: string;
  times: (number | undefined)[];
}

/** The milliseconds per step of this library and of plain code. */
export interface PairResult {
  title: string;
  baseline: string;
  ours: number;
  plain: number;
}

/** What is measured besides the time per step. */
export interface Costs {
  memory: number[];
  churn: number;
  undo: number;
  view: number;
  received: { time: number; woken: number };
  refetch: { time: number; woken: number };
  keyChurn: number;
  secondQuery: { first: number; second: number };
  storeChurn: number;
  /** Ours, then those of a hand-written `Y.Map`. */
  sync: Record<'edit' | 'woken' | 'rows' | 'edited' | 'churned', number>[];
  storage: { bytes: number; save: number; load: number }[];
  journal: JournalCosts[];
  journalGrowth: number;
  outbox: OutboxCosts[];
  devtools: { writes: number; sending: number };
}

const round = (value: number, digits = 2): string =>
  Number(value.toPrecision(digits)).toLocaleString('en');

const kilobytes = (bytes: number): string => `${round(bytes / 1000, 3)} kB`;

function duration(ms: number | undefined): string {
  if (ms === undefined) return '–';
  return ms < 1 ? `${round(ms * 1000, 3)} µs` : `${round(ms, 3)} ms`;
}

/** How many times faster than the fastest peer we are. */
function lead({ times: [ours = NaN, ...others] }: Result): number | undefined {
  const peers = others.slice(0, -1).filter((time) => time !== undefined);
  return peers.length ? Math.min(...peers) / ours : undefined;
}

function cells(result: Result): string[] {
  const ratio = lead(result);
  const { title, times } = result;
  return [
    title,
    ...times.map(duration),
    ratio ? `${round(ratio, 3)}x${ratio < 1 ? ', **slower**' : ''}` : '–',
  ];
}

/** One result as a line of text. */
export function summary(result: Result): string {
  return cells(result).join(' | ');
}

function pairCells({ title, baseline, ours, plain }: PairResult): string[] {
  return [title, duration(ours), baseline, duration(plain), `${round(ours / plain, 3)}x`];
}

/** The result of a pair as a line of text. */
export function pairSummary(result: PairResult): string {
  return pairCells(result).join(' | ');
}

function table(head: string[], ...rows: string[][]): string {
  return [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

function journalTable(sizes: JournalCosts[]): string {
  const against = (ours: number, other: number): string =>
    `${duration(ours)} (${round(ours / other, 3)}x)`;
  const rows: Record<string, (costs: JournalCosts) => string> = {
    'A bare `put` of one row': ({ save }) => duration(save.put),
    'Edit a row and save it, against that': ({ save }) => against(save.journal, save.put),
    'The same in TinyBase': ({ save }) => duration(save.tinybase),
    'Characters written for that edit': ({ written }) => `${written.entry}`,
    'The same with its share of the folds': ({ written }) => round(written.average, 3),
    'A plain `update`': ({ receive }) => duration(receive.update),
    "Take in another tab's edit, against that": ({ receive }) =>
      against(receive.journal, receive.update),
    'Rows that it wakes': ({ receive }) => `${receive.woken}`,
    'Load from `idbStorage`': ({ load }) => duration(load.idbStorage),
    'Load the longest journal, against that': ({ load }) => against(load.journal, load.idbStorage),
    'Load in TinyBase': ({ load }) => duration(load.tinybase),
  };
  return table(
    ['', ...sizes.map(({ rows }) => `${rows.toLocaleString('en')} rows`)],
    ...Object.entries(rows).map(([title, cell]) => [title, ...sizes.map(cell)]),
  );
}

function outboxTable(sizes: OutboxCosts[]): string {
  const rows: Record<string, (costs: OutboxCosts) => string> = {
    'Queue it': ({ queue }) => duration(queue),
    'Restore it after a reload': ({ restore }) => duration(restore),
    'Send and finish it': ({ drain }) => duration(drain),
    'Characters written for that': ({ written }) => round(written.entries, 3),
    'The same with its share of the folds': ({ written }) => round(written.average, 3),
  };
  return table(
    ['For each call', ...sizes.map(({ calls }) => `${calls.toLocaleString('en')} calls`)],
    ...Object.entries(rows).map(([title, cell]) => [title, ...sizes.map(cell)]),
  );
}

/** Writes the figures into `docs/performance.md`, between its markers, and draws the chart. */
export async function publish(
  contenders: string[],
  results: Result[],
  pairs: PairResult[],
  costs: Costs,
  chromium: string,
): Promise<void> {
  const version = (folder: string, name: string): string =>
    `\`${name}\` ${JSON.parse(readFileSync(join(ROOT, folder, 'node_modules', name, 'package.json'), 'utf8')).version}`;
  const peers = [
    '@ngrx/signals',
    '@angular-architects/ngrx-toolkit',
    '@rx-angular/state',
    'ng-simple-state',
    '@tanstack/db',
    'tinybase',
  ].map((name) => version('bench', name));
  const sections: Record<string, string> = {
    times: `${table(['One step', ...contenders, 'Against the fastest peer'], ...results.map(cells))}

Measured on ${cpus().length} cores of ${cpus()[0].model.trim()}, in Chromium ${chromium}, with ${[version('.', '@angular/core'), ...peers].join(', ')}.`,
    pairs: table(
      ['One step', contenders[0], 'Plain code', 'Its time', 'Our time, as a multiple of that'],
      ...pairs.map(pairCells),
    ),
    memory: `${table(['', ...contenders], ['Bytes per watched row', ...costs.memory.map((bytes) => round(bytes, 3))])}

A sorted view and its total hold ${round(costs.view)} bytes for each matching row.
While a million rows pass through a list of a hundred, the heap changes by ${round(costs.churn / 1000)} kB.
1,000 undo steps on a list of 10,000 rows hold ${round(costs.undo / 1000)} kB.`,
    tabs: `Reading and merging another tab's edit to 1 of 10,000 watched rows takes ${duration(costs.received.time)}, and wakes ${costs.received.woken} reader.`,
    query: `Taking in a refetch of 1,000 watched rows, of which one changed, takes ${duration(costs.refetch.time)}, and wakes the readers of ${costs.refetch.woken} row.
While 10,000 more query keys and task keys are used and collected, the heap changes by ${round(costs.keyChurn / 1000)} kB.
While 10,000 more stores come and go, each on its own key of one record and with a query, it changes by ${round(costs.storeChurn / 1000)} kB.
On a cached reply of 1,000 rows with 100 fields, a store's first query takes ${duration(costs.secondQuery.first)}, and its second ${duration(costs.secondQuery.second)}.`,
    sync: table(
      ['', contenders[0], 'A `Y.Map` of rows'],
      ['Bytes sent for one edit', ...costs.sync.map(({ edit }) => `${edit}`)],
      ['Rows that it wakes on the other side', ...costs.sync.map(({ woken }) => `${woken}`)],
      ['A document of 10,000 rows', ...costs.sync.map(({ rows }) => kilobytes(rows))],
      ['The same after 100,000 edits', ...costs.sync.map(({ edited }) => kilobytes(edited))],
      [
        'An empty list after 10,000 adds and removes',
        ...costs.sync.map(({ churned }) => kilobytes(churned)),
      ],
    ),
    storage: table(
      ['State', 'Save', 'Load'],
      ...costs.storage.map(({ bytes, save, load }) => [
        bytes < 1e6 ? `${bytes / 1e3} kB` : `${bytes / 1e6} MB`,
        duration(save),
        duration(load),
      ]),
    ),
    journal: `${journalTable(costs.journal)}

While 100,000 edits to 10,000 rows are saved one by one, the records hold at most ${round(costs.journalGrowth)} times the state's size.`,
    outbox: outboxTable(costs.outbox),
    devtools: `1,000 writes in a row to a 100 kB store take ${duration(costs.devtools.writes)}, and sending the last 50 rows afterwards takes ${duration(costs.devtools.sending)}.`,
  };

  const page = join(ROOT, 'docs/performance.md');
  const text = readFileSync(page, 'utf8').replace(
    /<!-- bench:(\w+) -->[^]*?<!-- \/bench -->/g,
    (_, name: string) => `<!-- bench:${name} -->\n\n${sections[name]}\n\n<!-- /bench -->`,
  );
  writeFileSync(page, await format(text, { ...(await resolveConfig(page)), parser: 'markdown' }));
  const bars = results.flatMap((result) => {
    const ratio = lead(result);
    return ratio
      ? { label: result.title.replaceAll('`', ''), ratio, text: `${round(ratio, 3)}x` }
      : [];
  });
  writeFileSync(join(ROOT, 'docs/images/performance.svg'), chart(bars));
}
