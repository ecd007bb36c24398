import { Dictionary, isRecord, kindOf } from '../core/objects';
import type { Shape } from '../stores/options';
import { fillDefaults } from './defaults';
import type { Saved } from './envelope';
import { Job, wait } from './job';
import type { PersistOptions } from './options';

/** What it takes to know how a store's saved data should look. */
export interface Layout {
  readonly options: PersistOptions;
  readonly shape: Shape;
  readonly defaults: unknown;
}

/** The top-level keys of a state that are saved or, with `saved` false, those that are not. */
export function pickKeys(state: unknown, options: PersistOptions, saved = true): unknown {
  const { pick, omit } = options as PersistOptions<Dictionary>;
  if (!isRecord(state) || (saved && !pick && !omit)) return state;
  const listed = (keys: readonly PropertyKey[] | undefined, key: string): boolean | undefined =>
    keys?.map(String).includes(key);
  return Object.fromEntries(
    Object.entries(state).filter(
      ([key]) => saved === ((listed(pick, key) ?? true) && !listed(omit, key)),
    ),
  );
}

/** Makes today's state of saved data: migrates, fills in from `current` and the defaults, validates. */
export function* upgrade(
  saved: Saved,
  current: unknown,
  { options, shape, defaults }: Layout,
): Job<unknown> {
  let { state } = saved;
  for (let version = saved.version + 1; version <= (options.version ?? 0); version++) {
    const migrate = options.migrations?.[version];
    if (!migrate) throw new Error(`migrations[${version}] is missing`);
    state = yield* wait(migrate(state));
    if (state === undefined) throw new Error(`migrations[${version}] returned nothing`);
  }

  // Only a `ValueStore` may change its kind, and only by text that it wrote itself.
  const mustMatch =
    shape !== 'value' || (!saved.clock && defaults !== null && defaults !== undefined);
  const expected = kindOf(defaults);
  if (mustMatch && kindOf(state) !== expected) {
    throw new Error(`Found ${kindOf(state)}, not ${expected}`);
  }
  state = fillDefaults(pickKeys(state, options), defaults, saved.removed, current);

  if (!options.schema) return state;
  const { value, issues } = yield* wait(options.schema['~standard'].validate(state));
  if (issues) throw new Error(issues.map(({ message }) => message).join('; '), { cause: issues });
  // A schema for the saved keys alone strips the others.
  return isRecord(value) && isRecord(current)
    ? { ...(pickKeys(current, options, false) as object), ...value }
    : value;
}
