import { computed, Signal, untracked } from '@angular/core';
import type {
  InfiniteData,
  InfiniteQueryObserverOptions,
  InfiniteQueryObserverResult,
  Query,
  QueryObserverResult,
} from '@tanstack/query-core';
import {
  EntityStore,
  SignalStoreError,
  ɵattempt,
  ɵepochOf,
  ɵIncoming,
  ɵPlace,
  ɵplaceOf,
  ɵReplyWriter,
  ɵreport,
  ɵshare,
} from 'ngx-signal-store';
import type { Observation } from './observation';
import { Pages, ReplyRow } from './pages';
import type { Queries } from './queries';
import type { Reply } from './replies';
import { shownRows } from './shown-rows';
import type { StoreQueryConfig } from './types';

/** The second argument of `storeQuery`. */
export type Config = StoreQueryConfig<unknown, unknown>;

/** The store that the rows of one query go into. */
export class Destination {
  readonly pages: Pages;
  readonly root: ɵPlace['root'];
  readonly #writer: ɵReplyWriter;
  readonly #place: ɵPlace;
  readonly #queries: Queries;
  readonly #config: Config;
  /** Changes when the list moves to another row, and when its row comes or goes. */
  readonly #location: Signal<string>;
  /** The last reply that was written, and where. */
  #last?: { reply: Reply; path: string };

  constructor(queries: Queries, config: Config, paged: boolean) {
    const { into, rows } = config;
    if (!(into instanceof EntityStore)) {
      throw new SignalStoreError(
        'bad-argument',
        'storeQuery',
        'The into option must be an EntityStore.',
      );
    }
    const place = (this.#place = ɵplaceOf(into) as ɵPlace);
    this.#writer = new ɵReplyWriter(place);
    this.pages = new Pages(place.owner.name, this.#writer.rows.index.idOf, paged, rows);
    this.root = place.root;
    this.#queries = queries;
    untracked(() => queries.owners.enter(place.root));
    this.#config = config;
    this.#location = computed(() => {
      ɵattempt(() => place.watch().read());
      return untracked(() => JSON.stringify([this.#writer.path, this.#exists()]));
    });
  }

  /** Throws for a reply without rows. It may include a call that another tab has just sent, so the outboxes look first. */
  check(reply: unknown): Promise<unknown> | undefined {
    this.pages.rowsOf(reply);
    const { outboxes } = this.#writer;
    return outboxes.size ? Promise.all(Array.from(outboxes, (it) => it.catchUp())) : undefined;
  }

  /**
   * Links a query to the outbox calls that are with the server now. When one of them ends, the
   * query may have to fetch again. Returns whether there is any such call.
   */
  noteCalls(query: Query): boolean {
    const doubts = [...this.#writer.outboxes].flatMap((outbox) => outbox.doubt() ?? []);
    for (const doubt of doubts) this.#queries.followUps.addIf(query, doubt);
    return doubts.length > 0;
  }

  /** Writes the query's replies that are new. */
  write(query: Query, result: QueryObserverResult): void {
    const { root } = this;
    this.#queries.owners.add(query, root);
    this.#queries.successors.add(query, this.#place, this.#writer);
    const { replies } = this.#queries.replies.logOf(query);
    const path = JSON.stringify(this.#writer.path);
    const start = this.#last?.path === path ? replies.indexOf(this.#last.reply) + 1 : 0;
    if (
      start === replies.length ||
      this.#isOutdated(query) ||
      !this.#exists() ||
      this.#awaitsLoad(query)
    ) {
      return;
    }
    this.#last = { reply: replies[replies.length - 1], path };
    this.noteCalls(query);
    try {
      let isSure = true;
      for (let at = start; at < replies.length; at++) {
        isSure = this.#writeOne(query, replies, at) && isSure;
      }
      isSure = this.#prune(query, replies, result) && isSure;
      if (!isSure) this.#fetchAgain(query, replies[0]);
    } catch (error) {
      ɵreport(root.injector, error);
    }
  }

  /**
   * Starts the query afresh if its reply was meant for the store before a restart, as for another user.
   * Otherwise writes what has waited for the list's row, or for its saved data. Tracked.
   */
  follow(query: Query, result: QueryObserverResult): void {
    this.#location();
    // A reply may arrive at any time, and then wait for what this tracks.
    this.#writer.awaitsLoad(Infinity);
    const isOutdated = this.#isOutdated(query);
    untracked(() => {
      if (isOutdated) {
        this.#queries.client.removeQueries({ predicate: (other) => other === query });
      } else this.write(query, result);
    });
  }

  /** A signal of the store's current rows for a query. */
  rows(observation: Observation): Signal<unknown[]> {
    const sentAt = (): number => {
      const { query } = observation;
      return (query && this.#queries.replies.since(query)?.time) ?? Infinity;
    };
    const { include } = this.#config;
    return shownRows({
      place: this.#place,
      writer: this.#writer,
      pages: this.pages,
      result: observation.result,
      sentAt,
      include,
    });
  }

  #writeOne(query: Query, replies: readonly Reply[], at: number): boolean {
    const { time, source } = replies[at];
    // A saved store has taken in this reply before, and all that has happened since.
    if (source === 'restored' && this.#writer.isSaved) return true;
    let rows = this.#newsIn(replies[at], replies[at - 1]);
    if (replies.slice(at + 1).some(({ source }) => source === 'manual')) {
      // What a later version has dropped is not written.
      const ids = new Set(this.#allRows(replies[replies.length - 1].data).map(this.pages.idOf));
      rows = rows.filter(({ id }) => ids.has(id));
    }
    const replace = this.#config.replace && isFetched(source);
    const { times } = this.#writer;
    // Another query may have written this very reply.
    const isWritten = ({ id, row }: ɵIncoming): boolean =>
      times
        .of(id)
        .some(
          (it) => it.fields === row && it.time === time && !it.absent && (it.whole || !replace),
        );
    rows = rows.filter((row) => !isWritten(row));
    if (!rows.length) return true;
    const inherited = this.#queries.successors.leftFor(query, this.root, this.#writer.path);
    const isSure = this.#writer.write({
      rows,
      sentAt: time,
      replace,
      inherited,
      ...labelOf(query),
    });
    // TanStack decides when `initialData` is stale.
    return isSure || !time;
  }

  /** The rows and fields of a reply that are as new as it is. The rest is as old as it was. */
  #newsIn({ data, source }: Reply, previous: Reply | undefined): ɵIncoming[] {
    const { pages } = this;
    const whole = (row: ReplyRow): ɵIncoming => ({ id: pages.idOf(row), row });
    if (source === 'forward' || source === 'backward') {
      return pages.rowsOf(pages.of(data).at(source === 'forward' ? -1 : 0)).map(whole);
    }
    const old = new Map(
      ɵattempt(() => this.#allRows(previous?.data))?.map((row) => [pages.idOf(row), row]),
    );
    return this.#allRows(data).flatMap((row) => {
      const before = old.get(pages.idOf(row));
      if (!before) return whole(row);
      const changed =
        before === row
          ? []
          : Object.entries(row).filter(
              ([key, value]) => !Object.is(ɵshare(before[key], value), before[key]),
            );
      return changed.length
        ? { id: pages.idOf(row), row: Object.fromEntries(changed), partial: true }
        : [];
    });
  }

  /** The pages list all matching rows only if none is missing at either end. They are as old as the oldest. */
  #prune(query: Query, replies: readonly Reply[], result: QueryObserverResult): boolean {
    const matches = this.#config.prune;
    const [first, last] = [replies[0], replies[replies.length - 1]];
    const { hasNextPage, hasPreviousPage } = result as InfiniteQueryObserverResult;
    if (!matches || !isFetched(first.source) || !isFetched(last.source)) return true;
    if (hasNextPage || hasPreviousPage || hasDroppedPages(query)) return true;
    const listed = new Set(this.#allRows(last.data).map(this.pages.idOf));
    const prune = (row: unknown, id: unknown): boolean => !listed.has(id) && matches(row);
    return this.#writer.write({ rows: [], sentAt: first.time, prune, ...labelOf(query) });
  }

  /** Not twice in a row, since a tab of an older release could keep every reply in doubt. */
  #fetchAgain(query: Query, reply: Reply): void {
    const log = this.#queries.replies.logOf(query);
    if (log.started || reply.time === log.secondTry) return;
    this.#queries.followUps.invalidate(query);
    log.secondTry = this.#queries.replies.logOf(query).started?.time;
  }

  #exists(): boolean {
    return this.#place.exists(this.root.tree.value);
  }

  /** What the server has rendered must show at once, to match the HTML. */
  #awaitsLoad(query: Query): boolean {
    const [first] = this.#queries.replies.logOf(query).replies;
    return !!first?.time && first.source !== 'transferred' && this.#writer.awaitsLoad(first.time);
  }

  /** Tracks the store's epoch. */
  #isOutdated(query: Query): boolean {
    ɵepochOf(this.root);
    return !!this.#queries.replies.since(query)?.restarted.has(this.root);
  }

  #allRows(data: unknown): ReplyRow[] {
    return this.pages.of(data).flatMap((page) => this.pages.rowsOf(page));
  }
}

/** Whether `maxPages` may have dropped a page. A refetch does not bring back those at the start. */
function hasDroppedPages({ state, options }: Query): boolean {
  const { maxPages, initialPageParam } = options as Partial<InfiniteQueryObserverOptions>;
  const { pageParams } = Object(state.data) as Partial<InfiniteData<unknown>>;
  if (!maxPages || !pageParams) return false;
  return pageParams.length >= maxPages || ɵshare(pageParams[0], initialPageParam) !== pageParams[0];
}

function isFetched(source: Reply['source']): boolean {
  return source !== 'manual' && source !== 'cached' && source !== 'restored';
}

function labelOf({ queryHash }: Query): { cause: 'reply'; verb: string } {
  return { cause: 'reply', verb: `reply ${queryHash}` };
}
