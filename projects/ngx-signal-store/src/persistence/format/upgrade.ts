import type { Root } from '../../core/root';
import { diff } from '../../diff/diff';
import { ABSENT } from '../../diff/parts';
import type { StateStorage } from '../../storage/storage';
import type { Shape } from '../../stores/options';
import type { PersistOptions } from '../../stores/persist-options';
import { Job, wait } from '../../utils/job';
import { isRecord, kindOf } from '../../utils/objects';
import { fillDefaults } from './defaults';
import type { Saved } from './envelope';
import { parse } from './schema';
import { select, Selection } from '../../diff/selection';
import { findUnknownKeys, UnknownKeys } from './unknown-keys';

/** Where a store is saved, and how its saved data should look. */
export interface Layout {
  readonly root: Root;
  readonly storage: StateStorage;
  readonly key: string;
  readonly options: PersistOptions;
  readonly selection: Selection;
  readonly shape: Shape;
  readonly keepOnLogout?: boolean;
}

/** Saved data, with today's state in place of the stored one. */
export interface Upgraded extends Saved {
  readonly unknownKeys?: UnknownKeys;
  /** Other code wrote the text, and a save would discard some of it. */
  readonly lossy?: boolean;
}

/** Makes today's state of saved data: migrates, fills in from `current` and the defaults, validates. */
export function* upgrade(saved: Saved, current: unknown, layout: Layout): Job<Upgraded> {
  const { options, selection, shape, root } = layout;
  const { initial: defaults, rules } = root;
  const { version = 0 } = options;
  let stored = saved.state;
  if (!saved.clock && !version) refuseForeign(stored, defaults);
  for (let next = saved.version + 1; next <= version; next++) {
    const migrate = options.migrations?.[next];
    if (!migrate) throw new Error(`migrations[${next}] is missing`);
    stored = yield* wait(migrate(stored));
    if (stored === undefined) throw new Error(`migrations[${next}] returned nothing`);
  }

  // Only a `ValueStore` may change its kind, and only by text that it wrote itself.
  const mustMatch =
    shape !== 'value' || (!saved.clock && defaults !== null && defaults !== undefined);
  const expected = kindOf(defaults);
  if (mustMatch && kindOf(stored) !== expected) {
    throw new Error(`Expected ${expected}, but found ${kindOf(stored)}`);
  }
  let state = fillDefaults(select(stored, selection), defaults, saved.removed, current);
  if (options.schema) state = yield* parse(state, current, layout);

  const accepted = select(state, selection);
  const filters = options.schema || options.pick;
  const unknownKeys = filters && findUnknownKeys(stored, accepted, defaults, selection.omit, rules);
  const discards = (): boolean =>
    diff(stored, unknownKeys?.(accepted) ?? accepted, rules).some(({ from }) => from !== ABSENT);
  return { ...saved, state, unknownKeys, lossy: !saved.clock && (version > 0 || discards()) };
}

/** Throws for another library's wrapping, which would otherwise be mistaken for the state. */
export function refuseForeign(state: unknown, defaults: unknown): void {
  const keys = isRecord(state) ? Object.keys(state) : [];
  const lacks = (key: string): boolean => !Object.hasOwn(Object(defaults), key);
  const library =
    (keys.join() === 'state,version' && keys.some(lacks) && 'zustand') ||
    (keys.includes('_persist') && lacks('_persist') && 'redux-persist');
  const advice =
    typeof ngDevMode === 'undefined' || ngDevMode
      ? '. Read it with importFrom and a read function'
      : '';
  if (library) throw new Error(`${library} wrote it${advice}`);
}
