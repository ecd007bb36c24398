import {
  ɵCursor,
  ɵDiff,
  ɵdiff,
  ɵlifetimes,
  ɵparts,
  ɵreadPath,
  ɵRules,
  ɵshare,
  ɵwithdrawCalls,
  ɵWrite,
} from 'ngx-signal-store';
import { Doc, getState } from 'yjs';

type Edit = ɵDiff[number];

/** What is kept of a document whose binding has ended. */
interface Earlier {
  /** How much it had from each client. */
  readonly clocks: ReadonlyMap<number, number>;
  /** Whether anything was ever written at a path. */
  mentions(path: readonly unknown[]): boolean;
  /** The paths of the edits that had not been sent to it, as JSON. */
  readonly unsent: ReadonlySet<string>;
  /** The optimistic writes that were open. */
  readonly open: ReadonlySet<ɵWrite>;
}

/**
 * Edits to the data of an earlier document that have not reached it. A new document of that room starts
 * empty, and would lose them. So they wait until it holds that data, which one of another room never does.
 */
export class EarlierEdits {
  #last?: Earlier;
  #waiting: { readonly edits: ɵDiff; readonly clocks: Earlier['clocks'] }[] = [];
  /** The paths that were written since the present binding began, while edits wait. */
  #later: (readonly unknown[])[] = [];
  /** The edits that were last released. They are sent as any write is, but are no newer edits. */
  #released: ɵDiff = [];
  /** While there are any, calls that were open at a switch may still bring edits. */
  readonly #calls = new Set<object>();

  /** Takes note of a document whose binding ends. */
  leave(doc: Doc, mentions: Earlier['mentions'], { scope, base, present, layers }: ɵCursor): void {
    const clients = [...doc.store.clients.keys()];
    const clocks = new Map(clients.map((client) => [client, getState(doc.store, client)]));
    const edits = ɵdiff(base, scope.get(present, base), scope.rules());
    const unsent = new Set(edits.map(({ path }) => JSON.stringify(path)));
    if (clocks.size) this.#last = { clocks, mentions, unsent, open: new Set(layers?.open) };
    this.#later = [];
  }

  /** Whether a document may be of another room than the last. */
  isForeign(doc: Doc): boolean {
    return !!this.#last && !hasAny(doc, this.#last.clocks);
  }

  /**
   * Keeps back what a new binding's cursor has not sent, if any of it concerns data that the
   * document may lack. The edits wait together, since one change can consist of several, as a move
   * does. Those of an open call wait from its success on.
   */
  hold(doc: Doc, cursor: ɵCursor, defaults: unknown): void {
    if (!this.#last) return;
    const { clocks, mentions, unsent, open } = this.#last;
    if ([...clocks].every(([client, clock]) => getState(doc.store, client) >= clock)) return;
    const { scope, base, current, present, layers } = cursor;
    const rules = scope.rules();
    const [read, readDefault] = [base, defaults].map((value) => ɵreadPath(value, rules));
    const isEarlier = (edit: Edit): boolean => {
      if (unsent.has(JSON.stringify(edit.path))) return true;
      const [[part], [fallback]] = [read(subjectOf(edit)), readDefault(subjectOf(edit))];
      if (!isAddition(edit)) return !Object.is(ɵshare(fallback, part), fallback);
      // An undo may have brought it back.
      return mentions(edit.path) || (ɵparts.isMissing(fallback) && !ɵparts.isMissing(part));
    };
    const wait = (from: unknown, to: unknown): void => {
      this.#waiting.push({ edits: ɵdiff(from, to, rules), clocks });
    };
    if (ɵdiff(base, current, rules).some(isEarlier)) wait(base, (cursor.base = current));
    if (!layers) return;
    const wasOpen = [...layers.open].some((write) => open.has(write));
    if (wasOpen || ɵdiff(current, scope.get(present), rules).some(isEarlier)) {
      const calls = ɵwithdrawCalls(scope, wait);
      ɵlifetimes.register(this.#calls, calls, calls);
    }
  }

  /** Takes note of newer edits, which a waiting one must not overwrite. */
  supersede(edits: ɵDiff): void {
    const released = this.#released;
    this.#released = [];
    for (const { path } of this.#waiting.length || this.#calls.size ? edits : []) {
      const isSame = (edit: Edit): boolean =>
        ɵparts.startsWith(path, edit.path) || ɵparts.startsWith(edit.path, path);
      if (!released.some(isSame)) this.#later.push(path);
    }
  }

  /** Takes out the edits whose data a document has by now. `value` is what it holds. */
  release(doc: Doc, value: unknown, rules: ɵRules): ɵDiff {
    if (!this.#waiting.length) return [];
    const read = ɵreadPath(value, rules);
    const ready: Edit[] = [];
    this.#waiting = this.#waiting.flatMap(({ edits, clocks }) => {
      if (!hasAny(doc, clocks)) return { edits, clocks };
      // An edit may need what an earlier one of them adds.
      const isReady = (edit: Edit): boolean =>
        read(subjectOf(edit))[0] !== ɵparts.ABSENT ||
        ready.some(({ path, container }) => container && ɵparts.startsWith(edit.path, path));
      const rest = edits.filter((edit) => !isReady(edit) || !ready.push(edit));
      return rest.length ? { edits: rest, clocks } : [];
    });
    const isLatest = ({ path }: Edit): boolean =>
      !this.#later.some((later) => ɵparts.startsWith(path, later));
    return (this.#released = ready.filter(isLatest));
  }
}

function hasAny(doc: Doc, clocks: Earlier['clocks']): boolean {
  return [...clocks.keys()].some((client) => doc.store.clients.has(client));
}

function isAddition({ path, from }: Edit): boolean {
  return from === ɵparts.ABSENT && path.at(-2) !== ɵparts.POSITION;
}

/** The part that an edit needs: the one that it changes, moves or adds to. */
function subjectOf(edit: Edit): readonly unknown[] {
  return isAddition(edit)
    ? edit.path.slice(0, -1)
    : edit.path.filter((key) => key !== ɵparts.POSITION);
}
