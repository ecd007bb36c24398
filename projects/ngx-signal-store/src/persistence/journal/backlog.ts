import type { Observable } from 'rxjs';
import type { KeyPath } from '../../diff/parts';
import { KEY_PREFIX } from '../../stores/persist-options';
import { SignalStoreError } from '../../utils/errors';
import type { Job } from '../../utils/job';
import { randomId } from '../../utils/random-id';
import { report } from '../../utils/report';
import type { Slot } from '../engine/slot';
import { clockAt, Saved } from '../format/envelope';
import { joined } from '../format/receipts';
import { setAside } from '../format/set-aside';
import { Note, Origin, Unsaved, withNotes, withParents } from './note';
import { Left, Notes } from './notes';
import { containersSince, includes, mayHaveForgotten, Recent, recentIn } from './recent';
import type { Position } from './records';

/** The notes of a key that the journal does not include yet, and which of them one store has applied. */
export class Backlog {
  readonly #slot: Slot;
  readonly #notes: Notes;
  readonly #writer = randomId();
  #time = 0;
  #generation = 0;
  /** Oldest first. */
  #pending: Note[] = [];
  /** The names of those that the replica's stored state includes. */
  #applied = new Set<string>();
  #unusable: Left[] = [];
  /**
   * The notes of the writes that this store made before its first load. They are not applied, since
   * the load replays those writes.
   */
  #early: Note[] = [];
  #recent = recentIn();

  constructor(slot: Slot, database: string) {
    this.#slot = slot;
    this.#notes = new Notes(slot, database);
  }

  /** Whether the store has applied a note that the journal lacks. */
  get isUnsaved(): boolean {
    return this.#pending.some(({ name }) => this.#applied.has(name));
  }

  /** Whether there is a note that the store has not applied. */
  get isUnapplied(): boolean {
    return this.#pending.some(({ name }) => !this.#applied.has(name));
  }

  /** Whether the journal includes a note from before this store's first load. */
  get isEarlySaved(): boolean {
    return this.#early.some(({ writer, time }) => includes(this.#recent, writer, time));
  }

  /** The containers that the notes create or retract. */
  get containers(): KeyPath[] {
    return this.#repaired().flatMap(({ containers }) => containers);
  }

  /** The state that the oldest note starts from, if the store has not applied that. */
  get base(): Note['base'] {
    const [first] = this.#pending;
    return first && !this.#applied.has(first.name) ? first.base : undefined;
  }

  /** Emits when another page leaves a note. */
  arrivals(): Observable<unknown> {
    return this.#notes.arrivals();
  }

  /** The time of this store's next save or note. */
  nextTime(after = 0): number {
    return (this.#time = Math.max(Date.now(), this.#time + 1, after + 1));
  }

  /** Notes a change that the store has made. Tells whether it could. */
  add(when: Pick<Origin, 'time' | 'after'>, unsaved: Unsaved): boolean {
    const origin = { ...when, writer: this.#writer, generation: this.#generation };
    const note = this.#notes.add(origin, unsaved);
    if (!note) return false;
    this.#pending.push(note);
    this.#applied.add(note.name);
    return true;
  }

  /** Notes a change that the store has made before its first load. It is void after any removal `since` a time. */
  addEarly(unsaved: Unsaved, since: number): void {
    const generation = Math.max(since, this.#generation);
    const origin = { writer: this.#writer, time: this.nextTime(), generation, after: 0 };
    const note = this.#notes.add(origin, unsaved);
    if (note) this.#early.push(note);
  }

  /**
   * Reads the notes again, and removes those that are saved or void. Call it while the transaction that
   * read the journal is open. A note of an older version is usable only on data of that `version`.
   */
  refresh({ head, logout }: Position, recent: Recent, version?: number): void {
    const { key, options, keepOnLogout } = this.#slot;
    const loggedOut = keepOnLogout || !key.startsWith(KEY_PREFIX) ? 0 : (logout?.time ?? 0);
    this.#generation = Math.max(head?.clearedAt ?? 0, loggedOut);
    this.#recent = recent;
    // The app may have emptied local storage since the store took a note in.
    const held = this.#pending.filter(
      ({ name, time }) => this.#applied.has(name) && !mayHaveForgotten(recent, time),
    );
    this.#pending = [];
    this.#unusable = [];
    for (const left of this.#notes.list(held)) {
      const { name, note } = left;
      if (!note) this.#unusable.push(left);
      else if (note.generation < this.#generation || includes(recent, note.writer, note.time)) {
        this.#notes.remove(name);
      } else if (![version, options.version ?? 0].includes(note.version) && !held.includes(note)) {
        this.#unusable.push(left);
      } else if (!this.#early.some((early) => early.name === name)) this.#pending.push(note);
    }
  }

  /** Saved data with the notes of its own version, if that is an older one. A note that builds on it also keeps it from expiring. */
  beforeMigration(saved: Saved): Saved {
    if (!this.#pending.length) return saved;
    const old = saved.version === (this.#slot.options.version ?? 0) ? [] : this.#of(saved.version);
    const times = this.#pending[0].base
      ? []
      : this.#pending.filter(({ after }) => after).map(({ time }) => time);
    const clock = saved.clock && clockAt(Math.max(saved.clock.savedAt, ...times));
    return { ...saved, clock, state: withNotes(saved.state, old) };
  }

  /** A state of today's version with the notes of that. */
  applyTo(state: unknown): unknown {
    return withNotes(state, this.#of(this.#slot.options.version ?? 0));
  }

  /** The replica has taken a state that includes all the notes. */
  accept(): void {
    const slot = this.#slot;
    this.#applied = new Set(this.#pending.map(({ name }) => name));
    for (const { receipts } of this.#pending) slot.receipts = joined(slot.receipts, receipts);
  }

  /** Whose work a save at `time` includes, and until when. */
  writers(time: number): Map<string, number> {
    const applied = this.#pending.filter(({ name }) => this.#applied.has(name));
    return new Map(applied.map((note) => [note.writer, note.time])).set(this.#writer, time);
  }

  /** Removes the notes that a save has included. */
  saved(recent: Recent): void {
    const isSaved = ({ writer, time }: Note): boolean => includes(recent, writer, time);
    for (const note of [...this.#pending, ...this.#early.splice(0)]) {
      if (isSaved(note)) this.#notes.remove(note.name);
    }
    this.#pending = this.#pending.filter((note) => !isSaved(note));
  }

  /** Removes the notes from before a removal of the data, and gives its time. A logout has one already. */
  restart(time = Math.max(Date.now(), this.#generation + 1)): number {
    this.#generation = Math.max(time, this.#generation);
    this.#pending = [];
    for (const { name, note } of this.#notes.list()) {
      if (!note || note.generation < time) this.#notes.remove(name);
    }
    return time;
  }

  /** Reports the notes that are damaged or of another version, and moves them to the journal. */
  *setAsideUnusable(): Job {
    const { storage, key, root, app } = this.#slot;
    const unusable = this.#unusable.splice(0);
    if (!unusable.length) return;
    yield* setAside(storage, key, unusable.map(({ text }) => text).join('\n'));
    for (const { name } of unusable) this.#notes.remove(name);
    const advice = `Cannot apply the last edits of a page that closed. Recover them from "${key}:unreadable".`;
    report(app, new SignalStoreError('unreadable', root.name, advice));
  }

  #of(version: number): Note[] {
    return this.#repaired().filter((note) => note.version === version);
  }

  /** The notes, ready for a state in which a save or another note has retracted their containers. */
  #repaired(): Note[] {
    const noted = this.#pending.flatMap(({ containers }) => containers);
    return this.#pending.map((note) =>
      withParents(note, [...containersSince(this.#recent, note.after), ...noted]),
    );
  }
}
