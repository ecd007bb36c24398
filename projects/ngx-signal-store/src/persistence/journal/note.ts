import { decode, encode } from '../../codec/codec';
import { apply } from '../../diff/apply';
import { Diff, diff, Edit } from '../../diff/diff';
import { ABSENT, emptyLike, KeyPath, POSITION } from '../../diff/parts';
import { readPath } from '../../diff/read-path';
import type { Rules } from '../../diff/rules';
import { packEdit, StoredEdit, unpackEdit } from '../../diff/stored-edit';
import type { Serializer } from '../../stores/persist-options';
import { sameItems } from '../../utils/arrays';
import { isRecord } from '../../utils/objects';
import { Clock, clockAt, open, seal } from '../format/envelope';
import type { Receipts } from '../format/receipts';
import type { Layout } from '../format/upgrade';
import { Keying, keyingOf, rulesFor } from './keying';

/** Who wrote a note, and when. */
export interface Origin {
  readonly writer: string;
  /** It grows with each save and note of the writer. */
  readonly time: number;
  /** The time of the last logout or removal that the writer knew of. */
  readonly generation: number;
  /** The number of the last save that the writer had read. */
  readonly after: number;
}

/** An unsaved change of the saved parts. */
export interface Unsaved {
  readonly from: unknown;
  readonly to: unknown;
  readonly containers: readonly KeyPath[];
  /** Those of `to`. */
  readonly receipts?: Receipts;
  /** The journal lacks `from` too. */
  readonly unbased?: boolean;
  /** Set if it was made on the defaults, before the first load: which of its edits hold for the saved data too. */
  readonly early?: 'all' | 'added rows';
}

/** The edits of one save that a closing page may not have finished. Rows are named by id, since other tabs may save first. */
export interface Note extends Origin {
  /** Its key in local storage. */
  readonly name: string;
  readonly version: number;
  /** How its paths name rows. */
  readonly rules: Rules;
  readonly containers: readonly KeyPath[];
  readonly edits: Diff;
  readonly receipts?: Receipts;
  /** The edits that would create the containers which it writes into, outermost first. */
  readonly parents: Diff;
  /** The state to start from if the journal has none. */
  readonly base?: { readonly state: unknown };
}

/** The `state` of a note's text. A serializer's texts take the place of the edits. */
interface Body {
  readonly edits?: readonly StoredEdit[];
  readonly from?: unknown;
  readonly to?: string;
}

/** The `log` of a note's text. */
interface Log extends Omit<Origin, 'time'>, Pick<Unsaved, 'containers' | 'unbased'> {
  readonly keying: Keying;
  readonly parents: unknown;
}

/** The text of a note, unless the change has no edits. Throws if it cannot be saved. */
export function noteText(origin: Origin, unsaved: Unsaved, layout: Layout): string | undefined {
  const { root, options, keepOnLogout } = layout;
  const { serializer, version = 0 } = options;
  const { from, containers, receipts, unbased, early } = unsaved;
  const keying = keyingOf(root.rules);
  const rules = rulesFor(keying);
  const read = readPath(unsaved.to, rules);
  const all = diff(from, unsaved.to, rules, containers).filter(
    ({ path }) => !path.some((key) => typeof key === 'symbol'),
  );
  const edits = early ? all.flatMap((edit) => onSavedData(edit, early, read)) : all;
  if (!edits.length || (early && serializer)) return undefined;

  const state: Body = serializer
    ? { from: serializer.stringify(from), to: serializer.stringify(unsaved.to) }
    : { edits: edits.map(packEdit), ...(unbased && { from }) };
  const { time, ...known } = origin;
  const parents = encode(parentsOf(edits, read).map(packEdit), String);
  const log: Log = { ...known, containers, unbased, keying, parents };
  return seal(
    root.name,
    { version, keep: keepOnLogout || undefined, clock: clockAt(time), log, receipts, state },
    {},
  );
}

/** Reads the text of a note. Throws if it cannot. */
export function readNote(name: string, text: string, { root, options }: Layout): Note {
  const { state, version, clock, log, receipts } = open(root.name, text, {
    version: options.version,
  });
  const { writer, generation, after, containers, unbased, keying, parents } = log as Log;
  const body = state as Body;
  const rules = rulesFor(keying);
  const parse = (text: unknown): unknown =>
    (options.serializer as Serializer).parse(text as string);
  const from = body.edits ? body.from : parse(body.from);
  return {
    name,
    writer,
    generation,
    after,
    time: (clock as Clock).savedAt,
    version,
    rules,
    receipts,
    containers: [...containers],
    edits: body.edits?.map(unpackEdit) ?? diff(from, parse(body.to), rules, containers),
    parents: (decode(parents) as StoredEdit[]).map(unpackEdit),
    base: unbased ? { state: from } : undefined,
  };
}

/** A note that first creates those of its containers that others may have `retracted` meanwhile. */
export function withParents(note: Note, retracted: readonly KeyPath[]): Note {
  const created = note.parents.filter(({ path }) => retracted.some((it) => sameItems(it, path)));
  const containers = [...note.containers, ...created.map(({ path }) => path)];
  return { ...note, containers, edits: [...created, ...note.edits] };
}

/** A state with the edits of some notes. */
export function withNotes(state: unknown, notes: readonly Note[]): unknown {
  return notes.reduce((before, { edits, rules }) => apply(before, edits, rules), state);
}

/** What an edit of the defaults means for the saved data. That may have an added row already, with more fields. */
function onSavedData(edit: Edit, early: Unsaved['early'], read: ReturnType<typeof readPath>): Diff {
  const { path, from, to, container } = edit;
  const addsRow = from === ABSENT && Array.isArray(read(path.slice(0, -1))[0]);
  if (!addsRow) return container || early === 'all' ? [edit] : [];
  const fields = Object.entries(isRecord(to) ? to : {});
  return [
    { ...edit, container: true },
    ...fields.map(([key, to]) => ({ path: [...path, key], from, to })),
  ];
}

/**
 * The edits that would create the containers above some edits. They stop at a row, since an edit of
 * a removed row is dropped.
 */
function parentsOf(edits: Diff, read: ReturnType<typeof readPath>): Diff {
  const found = new Map<string, Edit>();
  for (const edit of edits) {
    if (edit.to === ABSENT || edit.path.includes(POSITION)) continue;
    let path = edit.path.slice(0, -1);
    for (; path.length && !Array.isArray(read(path.slice(0, -1))[0]); path = path.slice(0, -1)) {
      const to = emptyLike(...read(path));
      if (to) found.set(JSON.stringify(path), { path, from: ABSENT, to, container: true });
    }
  }
  return [...found.values()].sort((a, b) => a.path.length - b.path.length);
}
