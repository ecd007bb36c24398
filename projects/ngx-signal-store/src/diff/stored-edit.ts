import type { Edit } from './diff';
import { ABSENT } from './parts';

/** An `Edit` as it is stored. It has no `to` if it removes a part. */
export type StoredEdit = Omit<Edit, 'from' | 'to'> & {
  readonly to?: unknown;
  readonly adds?: true;
};

/** An edit without its old value, and without symbols. */
export function packEdit({ path, from, to, after, container }: Edit): StoredEdit {
  return {
    path,
    ...(to !== ABSENT && { to }),
    ...(from === ABSENT && { adds: true }),
    ...(after !== undefined && { after }),
    ...(container && { container }),
  };
}

/** Reverses `packEdit`, as far as `apply` needs. */
export function unpackEdit(edit: StoredEdit): Edit {
  const { path, after, container, adds } = edit;
  const to = 'to' in edit ? edit.to : ABSENT;
  return { path: [...path], from: adds ? ABSENT : undefined, to, after, container };
}
