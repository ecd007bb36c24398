import { FEATURE_TRIALS, plainUpdate } from './feature-workloads';
import { formCycle, keystroke } from './form-workloads';
import { QUERY_TRIALS } from './query-costs';
import { editAndSave, load } from './storage-workloads';
import { joinDocument, syncedEdit } from './sync-workloads';
import { firstBuild, groupEdit, searchChange } from './view-workloads';
import { Trial } from './workloads';

/** Work that is timed beside the same work in plain code. */
export interface Pair {
  title: string;
  /** What the plain code is. */
  baseline: string;
  ours(): Trial;
  plain(): Trial;
}

function pair(title: string, baseline: string, trial: (plain: boolean) => Trial): Pair {
  return { title, baseline, ours: () => trial(false), plain: () => trial(true) };
}

/** Everything that is timed beside plain code. */
export const PAIRS: Pair[] = [
  ...[10_000, 100_000, 1_000_000].map((count) =>
    pair(
      `First build of a view of ${count.toLocaleString('en')} rows`,
      '`filter` and `sort`',
      (plain) => firstBuild(count, plain),
    ),
  ),
  pair('Change the search text of a view of 100,000 rows', 'A `computed`', searchChange),
  pair('Edit 1 of 10,000 rows, read the totals of 100 groups', 'A `computed`', groupEdit),
  pair('Edit 1 of 10,000 rows and save', '`JSON.stringify` and `setItem`', editAndSave),
  pair('Load 10,000 saved rows', '`JSON.parse`', load),
  pair('Edit 1 of 10,000 synced rows, and receive it', 'A `Y.Map` of rows', syncedEdit),
  pair('Join a document of 10,000 rows', 'A `Y.Map` of rows', joinDocument),
  pair('Bind a form of 10,000 rows, reverse it and clear it', 'The form alone', formCycle),
  pair('A keystroke in that form', 'The form alone', keystroke),
  ...Object.entries({ ...FEATURE_TRIALS, ...QUERY_TRIALS }).map(([title, ours]) => ({
    title: `100,000 rows: ${title[0].toLowerCase()}${title.slice(1)}`,
    baseline: 'Our own `update`',
    ours,
    plain: plainUpdate,
  })),
];
