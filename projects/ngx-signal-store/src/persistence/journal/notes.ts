import { filter, fromEvent, Observable } from 'rxjs';
import { KEY_PREFIX } from '../../stores/persist-options';
import { attempt } from '../../utils/attempt';
import { SignalStoreError } from '../../utils/errors';
import type { Layout } from '../format/upgrade';
import { Note, noteText, Origin, readNote, Unsaved } from './note';

/** What is found in local storage. The `note` is missing if the text cannot be read. */
export interface Left {
  readonly name: string;
  readonly text: string;
  readonly note?: Note;
}

/**
 * The notes of one key. They are in local storage, which takes them at once, while a browser may abort
 * a closing page's transactions. A note never changes, so whoever has saved it can remove it.
 */
export class Notes {
  readonly #layout: Layout;
  readonly #prefix: string;

  constructor(layout: Layout, database: string) {
    this.#layout = layout;
    this.#prefix = prefixOf(database, layout.key);
  }

  /** Notes a change. Gives nothing if that does not fit, or if it has no edits. */
  add(origin: Origin, unsaved: Unsaved): Note | undefined {
    const name = `${this.#prefix}${origin.writer}:${origin.time}`;
    const note = attempt(() => {
      const text = noteText(origin, unsaved, this.#layout);
      if (!text) return undefined;
      localStorage.setItem(name, text);
      return readNote(name, text, this.#layout);
    });
    // The edits alone may still fit.
    return note ?? (unsaved.unbased ? this.add(origin, { ...unsaved, unbased: false }) : undefined);
  }

  /** Reads the notes, oldest first. Those of a newer release are left out. The `held` ones count even if they are gone. */
  list(held: readonly Note[] = []): Left[] {
    const left = held.map((note): Left => ({ name: note.name, text: '', note }));
    for (const name of namesWith(this.#prefix)) {
      const text = !held.some((note) => note.name === name) && localStorage.getItem(name);
      try {
        if (text) left.push({ name, text, note: readNote(name, text, this.#layout) });
      } catch (error) {
        const newer = error instanceof SignalStoreError && error.code === 'newer-data';
        if (!newer) left.push({ name, text: text as string });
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
}

/** Removes the notes that a key had before a time. */
export function removeNotes(database: string, key: string, time: number): void {
  for (const name of namesWith(prefixOf(database, key))) {
    if (Number(name.split(':').at(-1)) < time) localStorage.removeItem(name);
  }
}

/** A logout removes the notes of the keys that it removes. */
function prefixOf(database: string, key: string): string {
  const start = key.startsWith(KEY_PREFIX) ? KEY_PREFIX : 'signal-store';
  return `${start}#journal:${JSON.stringify([database, key])}:`;
}

function namesWith(prefix: string): string[] {
  return (attempt(() => Object.keys(localStorage)) ?? []).filter((name) => name.startsWith(prefix));
}
