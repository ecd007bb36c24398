import fc from 'fast-check';
import { holds, text } from '../../../spec-support/properties';
import { historyAt, mergeVersions, nextHistory, Version } from './merge';

describe('merging', () => {
  interface Row {
    id: number;
    x?: number;
    y?: number;
  }
  const start = { ...historyAt(0), state: { rows: [0, 1, 2, 3].map((id) => ({ id })) } };
  const rowsOf = ({ state }: Version) => (state as { rows: Row[] }).rows;
  const data = (version: Version) => text([...rowsOf(version)].sort((a, b) => a.id - b.id));
  const merge = (ours: Version, theirs: Version): Version =>
    mergeVersions(ours, structuredClone(theirs));

  const kind = fc.constantFrom('x', 'y', 'add', 'remove', 'move', 'hear');
  const actions = fc.array(fc.tuple(fc.nat(3), kind, fc.nat(7), fc.nat(7)), {
    maxLength: 16,
    size: 'max',
  });

  /** The versions of four tabs that edit, and now and then hear of each other. */
  function play(steps: [number, string, number, number][]) {
    const tabs: Version[] = [start, start, start, start];
    for (const [now, [tab, what, a, b]] of steps.entries()) {
      const rows = [...rowsOf(tabs[tab])];
      const at = a % rows.length;
      if (what === 'hear') tabs[tab] = merge(tabs[tab], tabs[b % 4]);
      else {
        if (what === 'add') rows.splice(a, 0, { id: 10 + now });
        else if (!rows.length) continue;
        else if (what === 'remove') rows.splice(at, 1);
        else if (what === 'move') rows.splice(b, 0, ...rows.splice(at, 1));
        else rows[at] = { ...rows[at], [what]: now };
        const state = { rows };
        tabs[tab] = { ...nextHistory(tabs[tab], state, `tab${tab}`, now + 1), state };
      }
    }
    return tabs;
  }

  it('changes nothing the second time', () =>
    holds(actions, (steps) => {
      const [ours, theirs] = play(steps);
      const once = merge(ours, theirs);
      return (
        [merge(once, once), merge(theirs, once)].every(
          ({ state }) => text(state) === text(once.state),
        ) && data(merge(once, theirs)) === data(once)
      );
    }));

  it('gives the same rows and fields in any order of delivery', () =>
    holds(
      fc.tuple(actions, fc.shuffledSubarray([0, 0, 1, 1, 2, 3], { minLength: 6 })),
      ([steps, order]) => {
        const tabs = play(steps);
        return data(order.map((tab) => tabs[tab]).reduce(merge)) === data(tabs.reduce(merge));
      },
    ));

  it('gives every tab the order of the version that includes all saves', () =>
    holds(actions, (steps) => {
      const tabs = play(steps);
      const last = tabs.reduce(merge);
      return tabs.every((tab) => text(merge(tab, last).state) === text(last.state));
    }));
});
