import { dispatch } from '../core/dispatch';
import type { Root } from '../core/root';
import { epochOf } from '../logout/epoch';
import type { OptionsOf } from '../stores/options';
import type { PersistOptions } from '../stores/persist-options';
import { attempt } from '../utils/attempt';

/** Gives a new store the state to start with. A store that has no storage key yet gets it again with its first. */
export function seed(root: Root, { persist }: OptionsOf, state: unknown): void {
  const start = (): unknown =>
    dispatch(root, { update: () => (root.first = state), cause: 'start' });
  start();
  const { key }: PersistOptions = Object(persist);
  if (typeof key !== 'function' || attempt(key)) return;
  const epoch = epochOf(root);
  epoch.add(() => void (epoch.logout || start()));
}
