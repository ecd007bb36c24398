import {
  ɵCursor,
  ɵDiff,
  ɵdiff,
  ɵparts,
  ɵreadPath,
  ɵRules,
  ɵshare,
  ɵwithdrawCalls,
  ɵWrite,
} from 'ngx-signal-store';
import type { Subscription } from 'rxjs';
import { Doc, getState } from 'yjs';

type Edit = ɵDiff[number];
type Path = Edit['path'];

/** What is kept of a document whose binding has ended. */
interface Earlier {
  /** How much it had from each client. */
  readonly clocks: ReadonlyMap<number, number>;
  /** Whether anything was ever written at a path. */
  mentions(path: Path): boolean;
  /** The paths of the edits that had not been sent to it, as JSON. */
  readonly unsent: ReadonlySet<string>;
  /** The optimistic writes that were open. */
  readonly open: ReadonlySet<ɵWrite>;
}

/** The edits that one switch has kept back. */
interface Held {
  readonly clocks: Earlier['clocks'];
  edits: readonly Edit[];
  /** The paths that were written in their room after the switch, and that they must not overwrite. */
  readonly overwritten: Path[];
  /** Ends when the calls that were open at the switch can bring no more edits. */
  calls?: Subscription;
}

/**
 * Edits to the data of an earlier document that have not reached it. A new document of that room starts
 * empty, and would lose them. So they wait until it holds that data, which one of another room never does.
 */
export class EarlierEdits {
  #last?: Earlier;
  /** Oldest first. */
  #held: Held[] = [];
  /** The paths that the present binding has written, while edits are held. */
  #written: Path[] = [];
  /** The edits that were last released. They are sent as any write is, but are no newer edits. */
  #released: ɵDiff = [];

  /** Takes note of a document whose binding ends. */
  leave(doc: Doc, mentions: Earlier['mentions'], { scope, base, present, layers }: ɵCursor): void {
    const clients = [...doc.store.clients.keys()];
    const clocks = new Map(clients.map((client) => [client, getState(doc.store, client)]));
    const edits = ɵdiff(base, scope.get(present, base), scope.rules());
    const unsent = new Set(edits.map(({ path }) => JSON.stringify(path)));
    if (clocks.size) this.#last = { clocks, mentions, unsent, open: new Set(layers?.open) };
    for (const { clocks, overwritten } of this.#held) {
      if (hasAny(doc, clocks)) for (const path of this.#written) overwritten.push(path);
    }
    this.#written = [];
  }

  /** Whether the last document had something that another lacks. */
  isAheadOf(doc: Doc): boolean {
    return [...(this.#last?.clocks ?? [])].some(
      ([client, clock]) => getState(doc.store, client) < clock,
    );
  }

  /** Whether a document may be of another room than the last. */
  isForeign(doc: Doc): boolean {
    return !!this.#last && !hasAny(doc, this.#last.clocks);
  }

  /**
   * Keeps back what a cursor has not sent, if any of it concerns the data of the last
   * document. The edits wait together, since one change can consist of several, as a move
   * does. Those of an open call wait from its success on.
   */
  hold(cursor: ɵCursor, defaults: unknown): void {
    if (!this.#last) return;
    const { clocks, mentions, unsent, open } = this.#last;
    const { scope, base, current, present, layers } = cursor;
    const rules = scope.rules();
    const readDefault = ɵreadPath(defaults, rules);
    const isEarlier = (edit: Edit, read: typeof readDefault): boolean => {
      if (unsent.has(JSON.stringify(edit.path))) return true;
      const [[part], [fallback]] = [read(subjectOf(edit)), readDefault(subjectOf(edit))];
      if (!isAddition(edit)) return !Object.is(ɵshare(fallback, part), fallback);
      // An undo may have brought it back.
      return mentions(edit.path) || (ɵparts.isMissing(fallback) && !ɵparts.isMissing(part));
    };
    const editsEarlier = (from: unknown, to: unknown): boolean => {
      const read = ɵreadPath(from, rules);
      return ɵdiff(from, to, rules).some((edit) => isEarlier(edit, read));
    };
    const held: Held = { clocks, edits: [], overwritten: [] };
    this.#held.push(held);
    const wait = (from: unknown, to: unknown): void => {
      held.edits = [...held.edits, ...ɵdiff(from, to, rules)];
    };
    if (editsEarlier(base, current)) wait(base, (cursor.base = current));
    if (!layers) return;
    const wasOpen = [...layers.open].some((write) => open.has(write));
    if (wasOpen || editsEarlier(current, scope.get(present))) {
      held.calls = ɵwithdrawCalls(scope, wait);
    }
  }

  /** Drops the edits that wait, and those that open calls would bring. */
  forget(): void {
    this.#held = [];
  }

  /** Takes note of newer edits, which a waiting one must not overwrite. */
  supersede(edits: ɵDiff): void {
    const released = this.#released;
    this.#released = [];
    for (const { path, container, from } of this.#held.length ? edits : []) {
      const isSame = (edit: Edit): boolean =>
        ɵparts.startsWith(path, edit.path) || ɵparts.startsWith(edit.path, path);
      // A new container overwrites nothing. Its parts are edits of their own.
      if (!(container && from === ɵparts.ABSENT) && !released.some(isSame)) {
        this.#written.push(path);
      }
    }
  }

  /** Takes out the edits whose data a document has by now. `value` is what it holds. */
  release(doc: Doc, value: unknown, rules: ɵRules): ɵDiff {
    this.#held = this.#held.filter(({ edits, calls }) => edits.length || calls?.closed === false);
    const ofRoom = this.#held.filter(({ clocks }) => hasAny(doc, clocks));
    if (!ofRoom.length) return [];
    const read = ɵreadPath(value, rules);
    const ready: Edit[] = [];
    // An edit may need what an earlier one of them adds.
    const isReady = (edit: Edit): boolean =>
      read(subjectOf(edit))[0] !== ɵparts.ABSENT ||
      ready.some(({ path, container }) => container && ɵparts.startsWith(edit.path, path));
    for (const [at, held] of ofRoom.entries()) {
      const newer = [...held.overwritten, ...this.#written];
      const edits = held.edits.filter(
        ({ path }) => !newer.some((other) => ɵparts.startsWith(path, other)),
      );
      const waiting: Edit[] = [];
      const first = ready.length;
      for (const edit of edits) (isReady(edit) ? ready : waiting).push(edit);
      held.edits = waiting;
      for (const { path } of ready.slice(first)) {
        for (const older of ofRoom.slice(0, at)) older.overwritten.push(path);
      }
    }
    return (this.#released = ready);
  }
}

function hasAny(doc: Doc, clocks: Earlier['clocks']): boolean {
  return [...clocks.keys()].some((client) => doc.store.clients.has(client));
}

function isAddition({ path, from }: Edit): boolean {
  return from === ɵparts.ABSENT && path.at(-2) !== ɵparts.POSITION;
}

/** The part that an edit needs: the one that it changes, moves or adds to. */
function subjectOf(edit: Edit): Path {
  return isAddition(edit)
    ? edit.path.slice(0, -1)
    : edit.path.filter((key) => key !== ɵparts.POSITION);
}
