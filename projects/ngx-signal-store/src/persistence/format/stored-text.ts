import { diff } from '../../diff/diff';
import { ABSENT } from '../../diff/parts';
import { select } from '../../diff/selection';
import { SignalStoreError } from '../../utils/errors';
import type { Job } from '../../utils/job';
import { report } from '../../utils/report';
import { findRemoved } from './defaults';
import type { Saved } from './envelope';
import { validate } from './schema';
import { findUnknownKeys, UnknownKeys } from './unknown-keys';
import { Layout, upgrade, Upgraded } from './upgrade';

/** What a storage holds under a key. */
export interface Content {
  /** Throws if it cannot be read. */
  open(): Saved;
  /** The text to set aside if it cannot. */
  text(): string;
}

/** What to store for some saved parts, and those of the unknown keys that are still in it. */
export function toSaved(
  parts: unknown,
  { root: { initial, rules }, options, selection, keepOnLogout }: Layout,
  unknownKeys?: UnknownKeys,
): { saved: Saved; unknownKeys?: UnknownKeys } {
  const state = unknownKeys ? unknownKeys(parts) : parts;
  return {
    saved: {
      version: options.version ?? 0,
      keep: keepOnLogout || undefined,
      removed: findRemoved(parts, select(initial, selection)),
      state,
    },
    unknownKeys: findUnknownKeys(state, parts, initial, selection.omit, rules),
  };
}

/**
 * Gives today's state for stored data, or the reason why it is unreadable. On a first load, which starts
 * from a `base`, it gives nothing for expired data. Throws for the data of a newer release.
 */
export function* readContent(
  content: Content,
  layout: Layout,
  firstLoad?: { base: unknown },
): Job<Upgraded | SignalStoreError | undefined> {
  const { root, key, options } = layout;
  try {
    const saved = content.open();
    const age = Date.now() - (saved.clock?.savedAt ?? Infinity);
    if (firstLoad && age > (options.maxAge ?? Infinity)) return undefined;
    const upgraded = yield* upgrade(saved, firstLoad ? firstLoad.base : root.initial, layout);
    if (typeof ngDevMode === 'undefined' || ngDevMode) {
      if (firstLoad && options.schema) {
        yield* checkSchemaOutput(saved.state, upgraded.state, layout);
      }
    }
    return upgraded;
  } catch (cause) {
    if (cause instanceof SignalStoreError && cause.code === 'newer-data') throw cause;
    const advice = `Cannot read the saved data. Recover it from "${key}:unreadable".`;
    return new SignalStoreError('unreadable', root.name, advice, cause);
  }
}

/** The output is what gets saved, so a schema that refuses it would lose the data on the next load. */
function* checkSchemaOutput(input: unknown, output: unknown, layout: Layout): Job {
  const { root } = layout;
  const transformed = diff(input, output).some(({ from, to }) => from !== ABSENT && to !== ABSENT);
  if (!transformed || !(yield* validate(output, layout)).issues) return;
  const advice =
    'The schema refuses its own output, so the next load will fail. Make it accept both forms.';
  report(root.injector, new SignalStoreError('bad-argument', root.name, advice));
}
