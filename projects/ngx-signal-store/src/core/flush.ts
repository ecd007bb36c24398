import { context, withContext } from './context';
import type { Root } from './root';

/** Makes the writes to a store that features have debounced. They are no part of a call further up the stack. */
export function flushDebounced(root: Root): void {
  const flush = (): void => root.hooks?.forEach((hooks) => hooks.flush?.());
  withContext('describe', undefined, () =>
    withContext('dispatch', undefined, () => withContext('observer', undefined, flush)),
  );
}

/** Commits the writes to a store that are debounced or in an open batch, before it holds other data. */
export function flushWrites(root: Root): void {
  flushDebounced(root);
  context.batch?.commitEarly(root);
}
