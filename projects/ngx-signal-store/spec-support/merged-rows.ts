import { EntityOptions, EntityStore } from 'ngx-signal-store';
import { inApp } from './app';

/** A row with two fields, so that each of two tabs can edit one. */
export interface Row {
  id: number;
  a: number;
  b: number;
}

/** A row whose fields are 0 by default. */
export const row = (id: number, a = 0, b = 0): Row => ({ id, a, b });

/** The rows that a list starts with. */
export const ROWS = [row(1), row(2), row(3)];

/** The ids of a list's rows, in order. */
export const ids = (list: EntityStore<Row>) => list.snapshot().map(({ id }) => id);

/** A saved list. All share one key, so each plays a tab's list. */
export const openList = (options: EntityOptions<Row> = {}, rows = ROWS) =>
  inApp(() => new EntityStore(rows, { name: 'demo', persist: true, ...options }));
