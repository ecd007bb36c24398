import { EntityStore } from 'ngx-signal-store';
import { inApp } from './app';

/** A row whose id is text or a number. */
export interface Todo {
  id: string | number;
  title: string;
}

/** A row, by default without a title. */
export const todo = (id: Todo['id'], title = ''): Todo => ({ id, title });

/** A store with a row for each id. */
export const create = (...ids: Todo['id'][]) =>
  inApp(() => new EntityStore(ids.map((id) => todo(id))));
