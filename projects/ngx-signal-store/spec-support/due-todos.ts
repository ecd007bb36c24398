import { EntityStore } from 'ngx-signal-store';
import { inApp } from './app';

/** A row to filter, sort and group. */
export interface Todo {
  id: number;
  due: number;
  owner: string;
  done?: boolean;
}

/** Rows of three owners, whose order by `due` is not that of their ids. */
export const rowsOf = (count: number): Todo[] =>
  Array.from({ length: count }, (_, id) => ({ id, due: (id * 7) % count, owner: 'abc'[id % 3] }));

/** A store of `rowsOf(count)`. */
export const storeOf = (count: number) => inApp(() => new EntityStore(rowsOf(count)));
