import { decode } from '../../codec/codec';
import { encodeState } from '../../codec/encode-state';
import type { PersistOptions, SchemaResult, StateSchema } from '../../stores/persist-options';
import { attempt } from '../../utils/attempt';
import { Job, wait } from '../../utils/job';
import { copyKeys, getKey, isRecord } from '../../utils/objects';
import { select, Selection, withSelected } from '../../diff/selection';

/** What it takes to check a state. */
interface Check {
  readonly options: PersistOptions;
  readonly selection: Selection;
}

/**
 * Runs the store's schema on a state. The schema may describe the whole state or only its saved
 * parts, and may expect dates as text. So each of those is tried, and the first failure is given.
 */
export function* validate(state: unknown, { options, selection }: Check): Job<SchemaResult> {
  const schema = (options.schema as StateSchema)['~standard'];
  let failure: SchemaResult | undefined;
  for (const convert of [(value: unknown) => value, withDatesAsText]) {
    for (const candidate of new Set([state, select(state, selection)])) {
      const result = yield* wait(schema.validate(convert(candidate)));
      if (!result.issues) return result;
      failure ??= result;
    }
  }
  return failure as SchemaResult;
}

/** The schema's output for a loaded state. Unsaved parts that it strips come from `current`. */
export function* parse(state: unknown, current: unknown, check: Check): Job<unknown> {
  const { value, issues } = yield* validate(state, check);
  if (issues) throw new Error(issues.map(({ message }) => message).join('; '), { cause: issues });
  if (!isRecord(value) || !isRecord(current)) return value;
  const saved = select(value, check.selection) as object;
  const unsaved = Object.keys(value).filter((key) => !Object.hasOwn(saved, key));
  return copyKeys(withSelected(current, value, check.selection), value, unsaved);
}

function withDatesAsText(state: unknown): unknown {
  const reviver = (_: string, part: unknown): unknown =>
    getKey(part, '$') === 'Date' ? getKey(part, 'v') : part;
  return (
    attempt(() => decode(JSON.parse(JSON.stringify(encodeState('', state)), reviver))) ?? state
  );
}
