import type { Root } from '../../core/root';
import { diff } from '../../diff/diff';
import { ABSENT } from '../../diff/parts';
import { LogLimits, trim } from '../tabs/log';
import type { Version } from '../tabs/merge';
import { SignalStoreError } from '../../utils/errors';
import { report } from '../../utils/report';
import type { Job } from '../../utils/job';
import { findRemoved } from './defaults';
import { open, seal } from './envelope';
import { validate } from './schema';
import { select } from '../../diff/selection';
import { findUnknownKeys, UnknownKeys } from './unknown-keys';
import { Layout, upgrade, Upgraded } from './upgrade';

/** How much of the log goes into storage. */
const STORED: LogLimits = { saves: 24, paths: 48, milliseconds: 10_000 };

/** A cookie goes out with every request. */
const STORED_IN_COOKIE: LogLimits = { saves: 2, paths: 4, milliseconds: 10_000 };

/** The text to store for a version, and those of the unknown keys that are still in it. */
export function toText(
  root: Root,
  { state, clock, log }: Version,
  { storage, key, options, selection, defaults, rules, keepOnLogout }: Layout,
  unknownKeys?: UnknownKeys,
): { text: string; unknownKeys?: UnknownKeys } {
  const saved = {
    version: options.version ?? 0,
    keep: keepOnLogout || undefined,
    clock,
    removed: findRemoved(state, select(defaults, selection)),
    state: unknownKeys ? unknownKeys(state) : state,
  };
  const limits = storage.fits ? STORED_IN_COOKIE : STORED;
  const logged =
    options.sync !== false && seal(root.name, { ...saved, log: trim(log, clock, limits) }, options);
  return {
    text:
      logged && storage.fits?.(key, logged) !== false ? logged : seal(root.name, saved, options),
    unknownKeys: findUnknownKeys(saved.state, state, defaults, selection.omit, rules),
  };
}

/**
 * Gives today's state for a text, or the reason why it is unreadable. On a first load, which starts
 * from a `base`, it gives nothing for an expired text. Throws for the text of a newer release.
 */
export function* fromText(
  root: Root,
  text: string,
  layout: Layout,
  firstLoad?: { base: unknown },
): Job<Upgraded | SignalStoreError | undefined> {
  const { key, options } = layout;
  try {
    const saved = open(root.name, text, options);
    const age = Date.now() - (saved.clock?.savedAt ?? Infinity);
    if (firstLoad && age > (options.maxAge ?? Infinity)) return undefined;
    const upgraded = yield* upgrade(saved, firstLoad ? firstLoad.base : root.initial, layout);
    if (typeof ngDevMode === 'undefined' || ngDevMode) {
      if (firstLoad && options.schema) {
        yield* checkSchemaOutput(root, saved.state, upgraded.state, layout);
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
function* checkSchemaOutput(root: Root, input: unknown, output: unknown, layout: Layout): Job {
  const transformed = diff(input, output).some(({ from, to }) => from !== ABSENT && to !== ABSENT);
  if (!transformed || !(yield* validate(output, layout)).issues) return;
  const advice =
    'The schema refuses its own output, so the next load will fail. Make it accept both forms.';
  report(root.injector, new SignalStoreError('bad-argument', root.name, advice));
}
