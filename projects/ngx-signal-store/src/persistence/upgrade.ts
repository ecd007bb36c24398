import type { Shape } from '../stores/options';
import type { PersistOptions, SchemaResult, StateSchema } from '../stores/persist-options';
import { Job, wait } from '../utils/job';
import { isRecord, kindOf } from '../utils/objects';
import { fillDefaults } from './defaults';
import type { Saved } from './envelope';
import { overlay, select, Selection } from './selection';

/** What it takes to know how a store's saved data should look. */
export interface Layout {
  readonly options: PersistOptions;
  readonly selection: Selection;
  readonly shape: Shape;
  readonly defaults: unknown;
}

/** Makes today's state of saved data: migrates, fills in from `current` and the defaults, validates. */
export function* upgrade(saved: Saved, current: unknown, layout: Layout): Job<unknown> {
  const { options, selection, shape, defaults } = layout;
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
  state = fillDefaults(select(state, selection), defaults, saved.removed, current);

  if (!options.schema) return state;
  const { value, issues } = yield* validate(state, layout);
  if (issues) throw new Error(issues.map(({ message }) => message).join('; '), { cause: issues });
  // A schema for the saved keys alone strips the others.
  return isRecord(value) && isRecord(current)
    ? { ...(overlay(current, value, selection) as object), ...value }
    : value;
}

/** Runs the store's schema on a state. */
export function* validate(state: unknown, { options }: Layout): Job<SchemaResult> {
  return yield* wait((options.schema as StateSchema)['~standard'].validate(state));
}
