import { ɵattempt, ɵReplyWriter, ɵsplices } from 'ngx-signal-store';
import type { Pages, ReplyRow } from './pages';

/** The store's current rows for some pages, in their order. It looks only at the rows and pages that are new. */
export class Listing {
  readonly #pages: Pages;
  readonly #rows: ɵReplyWriter['rows'];
  #listed: readonly unknown[] = [];
  #list: readonly ReplyRow[] = [];
  /** The position of each id. A row that is listed twice shows once. */
  #positions = new Map<unknown, number>();
  /** There is a gap for each row that the store lacks. */
  #slots: (ReplyRow | undefined)[] = [];
  #gaps = 0;
  #result?: ReplyRow[];

  constructor(pages: Pages, rows: ɵReplyWriter['rows']) {
    this.#pages = pages;
    this.#rows = rows;
  }

  /** Whether the pages list a row. */
  has(id: unknown): boolean {
    return this.#positions.has(id);
  }

  /** The rows of `list` that the pages of `data` name. */
  update(data: unknown, list: readonly ReplyRow[]): ReplyRow[] {
    const pages = ɵattempt(() => this.#pages.of(data)) ?? [];
    if (!this.#listed.every((page, at) => page === pages[at])) {
      [this.#listed, this.#positions, this.#slots, this.#gaps] = [[], new Map(), [], 0];
      this.#result = undefined;
    }
    if (list !== this.#list && this.#slots.length) this.#follow(list);
    this.#list = list;
    for (const page of pages.slice(this.#listed.length)) {
      for (const row of ɵattempt(() => this.#pages.rowsOf(page)) ?? []) {
        this.#add(this.#pages.idOf(row));
      }
    }
    this.#listed = pages;
    return (this.#result ??= (
      this.#gaps ? this.#slots.filter(Boolean) : this.#slots.slice()
    ) as ReplyRow[]);
  }

  #follow(list: readonly ReplyRow[]): void {
    const splices = ɵsplices.splicesBetween(this.#list, list);
    const changed = [
      ...ɵsplices.removedBy(splices, this.#list),
      ...ɵsplices.addedBy(splices, list),
    ].flat();
    for (const id of changed.map(this.#rows.index.idOf)) {
      const at = this.#positions.get(id);
      if (at !== undefined) this.#set(at, this.#rows.get(list, id));
    }
  }

  #add(id: unknown): void {
    if (this.has(id)) return;
    this.#positions.set(id, this.#slots.length);
    this.#gaps++;
    this.#set(this.#slots.push(undefined) - 1, this.#rows.get(this.#list, id));
  }

  #set(at: number, row: ReplyRow | undefined): void {
    if (this.#slots[at] === row) return;
    this.#gaps += Number(!row) - Number(!this.#slots[at]);
    this.#slots[at] = row;
    this.#result = undefined;
  }
}
