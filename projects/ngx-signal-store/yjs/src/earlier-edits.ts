import { ɵDiff, ɵdiff, ɵparts, ɵreadPath, ɵRules, ɵshare } from 'ngx-signal-store';
import { Doc, getState } from 'yjs';

type Edit = ɵDiff[number];

/** What is kept of a document whose binding has ended. */
interface Earlier {
  /** How much it had from each client. */
  readonly clocks: ReadonlyMap<number, number>;
  /** Whether anything was ever written at a path. */
  mentions(path: readonly unknown[]): boolean;
}

/**
 * Edits to the data of an earlier document, made while none was bound. A new document of that room starts
 * empty, and would lose them. So they wait until it holds that data, which one of another room never does.
 */
export class EarlierEdits {
  #last?: Earlier;
  #waiting: { readonly edits: ɵDiff; readonly clocks: Earlier['clocks'] }[] = [];
  /** The paths that were written since the present binding began, while edits wait. */
  #later: (readonly unknown[])[] = [];

  /** Takes note of a document whose binding ends. */
  leave(doc: Doc, mentions: Earlier['mentions']): void {
    const clients = [...doc.store.clients.keys()];
    const clocks = new Map(clients.map((client) => [client, getState(doc.store, client)]));
    if (clocks.size) this.#last = { clocks, mentions };
    this.#later = [];
  }

  /** Whether a document may be of another room than the last. */
  isForeign(doc: Doc): boolean {
    return !!this.#last && !hasAny(doc, this.#last.clocks);
  }

  /**
   * Keeps back the edits from `known` to `current` if any of them concerns data that the new
   * document may lack. They wait together, since one change can consist of several edits, as a move
   * does.
   */
  hold(doc: Doc, known: unknown, current: unknown, defaults: unknown, rules: ɵRules): boolean {
    if (!this.#last) return false;
    const { clocks, mentions } = this.#last;
    if ([...clocks].every(([client, clock]) => getState(doc.store, client) >= clock)) return false;
    const [read, readDefault] = [known, defaults].map((value) => ɵreadPath(value, rules));
    const isEarlier = (edit: Edit): boolean => {
      const [[part], [fallback]] = [read(subjectOf(edit)), readDefault(subjectOf(edit))];
      if (!isAddition(edit)) return !Object.is(ɵshare(fallback, part), fallback);
      // An undo may have brought it back.
      return mentions(edit.path) || (ɵparts.isMissing(fallback) && !ɵparts.isMissing(part));
    };
    const edits = ɵdiff(known, current, rules);
    return edits.some(isEarlier) && !!this.#waiting.push({ edits, clocks });
  }

  /** Takes note of newer edits, which a waiting one must not overwrite. */
  supersede(edits: ɵDiff): void {
    for (const { path } of this.#waiting.length ? edits : []) this.#later.push(path);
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
    return ready.filter(({ path }) => !this.#later.some((later) => ɵparts.startsWith(path, later)));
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
