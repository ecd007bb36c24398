import { filter, fromEvent, Observable } from 'rxjs';
import { decode, encode } from '../../codec/codec';
import { apply } from '../../diff/apply';
import { Diff, diff, Edit, pathsOf } from '../../diff/diff';
import { ABSENT, emptyLike, KeyPath, POSITION } from '../../diff/parts';
import { readPath } from '../../diff/read-path';
import { Rules, usesCustomIds } from '../../diff/rules';
import { KEY_PREFIX, Serializer } from '../../stores/persist-options';
import { sameItems } from '../../utils/arrays';
import { attempt } from '../../utils/attempt';
import { SignalStoreError } from '../../utils/errors';
import { Clock, clockAt, open, seal } from '../format/envelope';
import type { Layout } from '../format/upgrade';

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

/** The edits of one save that a closing page may not have finished. Rows are named by id, since other tabs may save first. */
export interface Note extends Origin {
  /** Its key in local storage. */
  readonly name: string;
  readonly version: number;
  /** Whether it names rows by an `EntityStore`'s own `id` option. */
  readonly customIds: boolean;
  readonly containers: readonly KeyPath[];
  readonly edits: Diff;
  /** The edits that would create the containers which it writes into, outermost first. */
  readonly parents: Diff;
}

/** What is found in local storage. The `note` is missing if the text cannot be read. */
export interface Left {
  readonly name: string;
  readonly text: string;
  readonly note?: Note;
}

/** An `Edit` as it is stored. It has no `to` if it removes a part. */
type StoredEdit = Omit<Edit, 'from' | 'to'> & { readonly to?: unknown; readonly adds?: true };

/**
 * The notes of one key. They are in local storage, which takes them at once, while a browser may abort
 * a closing page's transactions. A note never changes, so whoever has saved it can remove it.
 */
export class Notes {
  readonly #layout: Layout;
  readonly #prefix: string;

  constructor(layout: Layout, database: string) {
    this.#layout = layout;
    this.#prefix = `${KEY_PREFIX}#journal:${JSON.stringify([database, layout.key])}:`;
  }

  /** Notes the change from one state to another. Gives nothing if that does not fit, or if there is none. */
  add(
    origin: Origin,
    from: unknown,
    to: unknown,
    containers: readonly KeyPath[],
  ): Note | undefined {
    const { root, options, keepOnLogout } = this.#layout;
    const { serializer, version = 0 } = options;
    const edits = diff(from, to, root.rules, containers).filter(
      ({ path }) => !path.some((key) => typeof key === 'symbol'),
    );
    if (!edits.length) return undefined;
    const name = `${this.#prefix}${origin.writer}:${origin.time}`;
    return attempt(() => {
      const state = serializer
        ? { from: serializer.stringify(from), to: serializer.stringify(to) }
        : edits.map(pack);
      const customIds = usesCustomIds(pathsOf(edits), root.rules);
      const parents = parentsOf(edits, to, root.rules);
      const { time, ...known } = origin;
      const log = { ...known, customIds, containers, parents: encode(parents.map(pack), String) };
      const saved = { version, keep: keepOnLogout || undefined, clock: clockAt(time) };
      localStorage.setItem(name, seal(root.name, { ...saved, log, state }, {}));
      return { ...origin, name, version, customIds, containers, edits, parents };
    });
  }

  /** Reads the notes, oldest first. Those of a newer release are left out. The `held` ones count even if they are gone. */
  list(held: readonly Note[] = []): Left[] {
    const names = attempt(() => Object.keys(localStorage)) ?? [];
    const left = names.flatMap((name): Left[] => {
      const text = name.startsWith(this.#prefix) && localStorage.getItem(name);
      try {
        return text ? [{ name, text, note: this.#read(name, text) }] : [];
      } catch (error) {
        const newer = error instanceof SignalStoreError && error.code === 'newer-data';
        return newer ? [] : [{ name, text: text as string }];
      }
    });
    for (const note of held) {
      if (!left.some(({ name }) => name === note.name)) {
        left.push({ name: note.name, text: '', note });
      }
    }
    return left.sort((a, b) => (a.note?.time ?? 0) - (b.note?.time ?? 0));
  }

  remove(name: string): void {
    attempt(() => localStorage.removeItem(name));
  }

  /** Emits when another page leaves a note. */
  arrivals(): Observable<unknown> {
    return fromEvent<StorageEvent>(window, 'storage').pipe(
      filter(({ key, newValue }) => !!newValue && !!key?.startsWith(this.#prefix)),
    );
  }

  #read(name: string, text: string): Note {
    const { root, options } = this.#layout;
    const { state, version, clock, log } = open(root.name, text, { version: options.version });
    const { writer, generation, after = 0, customIds, containers, parents = [] } = log as Note;
    const parse = (side: 'from' | 'to'): unknown =>
      (options.serializer as Serializer).parse((state as Record<string, string>)[side]);
    const edits = Array.isArray(state)
      ? state.map(unpack)
      : diff(parse('from'), parse('to'), root.rules, containers);
    return {
      name,
      writer,
      generation,
      after,
      time: (clock as Clock).savedAt,
      version,
      customIds,
      containers: [...containers],
      edits,
      parents: (decode(parents) as StoredEdit[]).map(unpack),
    };
  }
}

/** Whether the store can find the rows that a note names. If not, an `EntityStore` is yet to be mounted. */
export function canApply({ customIds, edits }: Note, rules: Rules): boolean {
  return !customIds || usesCustomIds(pathsOf(edits), rules);
}

/** A note that first creates those of its containers that others may have `retracted` meanwhile. */
export function withParents(note: Note, retracted: readonly KeyPath[]): Note {
  const created = note.parents.filter(({ path }) => retracted.some((it) => sameItems(it, path)));
  const containers = [...note.containers, ...created.map(({ path }) => path)];
  return { ...note, containers, edits: [...created, ...note.edits] };
}

/** A state with the edits of some notes. */
export function withNotes(state: unknown, notes: readonly Note[], rules: Rules): unknown {
  return notes.reduce((before, { edits, customIds }) => {
    // The writer may not have mounted the `EntityStore` that this page has.
    const alike = usesCustomIds(pathsOf(edits), rules) === customIds;
    return apply(before, edits, alike ? rules : { byKey: rules.byKey });
  }, state);
}

/** A row is no container, so those around it do not count. If it is gone, so is the edit. */
function parentsOf(edits: Diff, state: unknown, rules: Rules): Diff {
  const read = readPath(state, rules);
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

function pack({ path, from, to, after, container }: Edit): StoredEdit {
  return {
    path,
    ...(to !== ABSENT && { to }),
    ...(from === ABSENT && { adds: true }),
    ...(after !== undefined && { after }),
    ...(container && { container }),
  };
}

function unpack(edit: StoredEdit): Edit {
  const { path, after, container, adds } = edit;
  const to = 'to' in edit ? edit.to : ABSENT;
  return { path: [...path], from: adds ? ABSENT : undefined, to, after, container };
}
