import { computed, Signal, untracked } from '@angular/core';
import type { QueryObserverResult } from '@tanstack/query-core';
import { ɵattempt, ɵlistSignal, ɵPlace, ɵReplyWriter } from 'ngx-signal-store';
import { Listing } from './listing';
import type { Pages, ReplyRow } from './pages';

/** What the `rows` of a query are made of. */
export interface Shown {
  readonly place: ɵPlace;
  readonly writer: ɵReplyWriter;
  readonly pages: Pages;
  readonly result: Signal<QueryObserverResult | undefined>;
  /** When the reply that is shown was asked for. */
  sentAt(): number;
  include?(row: unknown): boolean;
}

/** A signal of the store's current rows for a query. */
export function shownRows({
  place,
  writer,
  pages,
  result,
  sentAt,
  include,
}: Shown): Signal<unknown[]> {
  const { rows } = writer;
  const listing = new Listing(pages, rows);
  const data = computed(() => ɵattempt(result)?.data);
  const isPlaceholder = computed(() => !!ɵattempt(result)?.isPlaceholderData);
  const since = computed(() => (ɵattempt(result), include && untracked(sentAt)));

  /** A placeholder's own row stands in for one that the store lacks, unless that was removed. */
  function withStandIns(list: readonly ReplyRow[]): ReplyRow[] {
    const { times, ledger, path } = writer;
    const hidden = new Set(ledger.openIn(path).map(({ id }) => id));
    const given = ɵattempt(() => pages.of(data()).flatMap((page) => pages.rowsOf(page))) ?? [];
    return [...new Map(given.map((row) => [pages.idOf(row), row] as const))].flatMap(
      ([id, row]) => {
        const isRemoved = hidden.has(id) || times.of(id).some(({ fields }) => !fields);
        const shown = rows.get(list, id) ?? (isRemoved ? undefined : row);
        return shown ? [shown] : [];
      },
    );
  }

  /** In the order of the store. */
  function added(list: readonly ReplyRow[], since: number): ReplyRow[] {
    const { times, ledger, path } = writer;
    const confirmed = [...times.added.values()].filter(({ time }) => time > since);
    const ids = new Set(
      [...confirmed, ...ledger.openIn(path).filter(({ added }) => added)].map(({ id }) => id),
    );
    return [...ids]
      .filter((id) => !listing.has(id))
      .map((id) => rows.index.find(list, id))
      .filter((at) => at >= 0)
      .sort((a, b) => a - b)
      .map((at) => list[at]);
  }

  return ɵlistSignal(() => {
    const value = place.watch().read();
    const list = Array.isArray(value) ? value : [];
    const listed = listing.update(data(), list);
    const shown = isPlaceholder() ? withStandIns(list) : listed;
    const first = include ? added(list, since() as number).filter((row) => include(row)) : [];
    return first.length ? first.concat(shown) : shown;
  }, place.root);
}
