import type { Root } from '../core/root';
import type { OptionsOf } from '../stores/options';
import { SignalStoreError } from '../utils/errors';

/** The name of a store that stays the same from build to build: its `name` option, else its storage key. */
export function stableName(root: Root, { name, persist }: OptionsOf): string {
  const stable = name || (typeof persist === 'object' && persist?.key);
  if (stable && typeof stable === 'string') return stable;
  throw new SignalStoreError(
    'bad-argument',
    root.name,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'Add the name option. persist and transfer need it, because builds rename classes.',
  );
}
