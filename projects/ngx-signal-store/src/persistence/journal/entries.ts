import { decode, encode } from '../../codec/codec';
import { encodeState } from '../../codec/encode-state';
import type { PersistOptions } from '../../stores/persist-options';
import { attempt } from '../../utils/attempt';
import { getKey } from '../../utils/objects';
import { clockAt, open, Saved } from '../format/envelope';
import { Change, patchBetween, patched } from './patch';
import type { Entry, Found, Head } from './records';

/** Loading one more record takes about as long as loading this many more characters. */
const RECORD_WEIGHT = 600;

/** What a key's records add up to. */
export interface Replayed {
  readonly saved: Saved;
  /** The first entry that is damaged and those behind it, if one is. `saved` lacks them. */
  readonly damaged?: readonly unknown[];
}

/**
 * The entry that turns one save into the next, unless that cannot be stored. A write that has changed
 * nothing may have changed a value in place, so what it has copied is stored again.
 */
export function entryOf(
  number: number,
  from: Saved,
  to: Saved,
  written: boolean,
): Entry | undefined {
  const { changes, dropped, copies } = patchBetween(from.state, to.state, ['state']);
  const all = (changes.length || !written ? changes : copies).concat(
    patchBetween(fieldsOf(from), fieldsOf(to)).changes,
  );
  const text = attempt(() => JSON.stringify(encodeState('', [number, all])));
  // What is dropped stays in the database until the next fold, so it brings that nearer.
  const garbage = JSON.stringify(encode(dropped, String)).length;
  return text ? { text, weight: text.length + garbage + RECORD_WEIGHT } : undefined;
}

/** Adds up the records that a read has found, on top of what the reader has if they continue that. Throws if the snapshot cannot be read. */
export function replay(
  name: string,
  { head, records, continued }: Found,
  options: PersistOptions,
  known?: Saved,
): Replayed {
  const { base, last, savedAt, id } = head as Head;
  if (continued) return withEntries(known as Saved, records, last - records.length, head as Head);
  const [first, ...entries] = records;
  if (!id) throw new Error('The head of the journal is damaged');
  const saved = open(name, getKey(first, 'snapshot') as string, options);
  if (entries.length > last - base || `${entries[0]}`.startsWith(`[${base},`)) entries.shift();
  return last > base ? withEntries(saved, entries, base, { last, savedAt }) : { saved };
}

/** Some records as one text, with one on each line. */
export function textOf(records: readonly unknown[]): string {
  const lines = records.map((record) => getKey(record, 'snapshot') ?? record);
  return lines.map((line) => (typeof line === 'string' ? line : JSON.stringify(line))).join('\n');
}

function withEntries(
  start: Saved,
  entries: readonly unknown[],
  after: number,
  { last, savedAt }: Pick<Head, 'last' | 'savedAt'>,
): Replayed {
  let applied = 0;
  function* changes(count: number): Iterable<Change> {
    for (applied = 0; applied < count; applied++) {
      const [number, changes] = decode(JSON.parse(entries[applied] as string)) as [
        number,
        Change[],
      ];
      if (number !== after + applied + 1) throw new Error('An entry is missing');
      yield* changes;
    }
  }
  const record = { ...start, ...fieldsOf(start), clock: clockAt(savedAt) };
  const whole = attempt(() => patched(record, changes(last - after)));
  if (whole) return { saved: whole };
  // The damaged entry may be half applied.
  return { damaged: entries.slice(applied), saved: patched(record, changes(applied)) };
}

/** What an entry can change beside the state. */
function fieldsOf({ keep, removed, log, times, receipts }: Saved): Partial<Saved> {
  return { keep, removed, log, times, receipts };
}
