import { ɵDiff, ɵparts, ɵreadPath, ɵRules, ɵshare } from 'ngx-signal-store';
import type { Doc } from 'yjs';

/**
 * Edits to the data of an earlier document, made while none was bound. A new document of that room starts
 * empty, and would lose them. So they wait until it holds that data, which one of another room never does.
 */
export class EarlierEdits {
  /** The clients that have written to the document which was last bound. */
  #writers: readonly number[] = [];
  #waiting: { readonly edits: ɵDiff; readonly writers: readonly number[] }[] = [];

  /** Takes note of a document whose binding ends. */
  leave(doc: Doc): void {
    if (doc.store.clients.size) this.#writers = [...doc.store.clients.keys()];
  }

  /** Whether a document may be of another room than the last. */
  isNew(doc: Doc): boolean {
    return this.#writers.length > 0 && !hasAny(doc, this.#writers);
  }

  /** Keeps back those edits of `known` that are not also edits of the defaults. Returns the others. */
  hold(edits: ɵDiff, known: unknown, defaults: unknown, rules: ɵRules): ɵDiff {
    const [read, readDefault] = [known, defaults].map((value) => ɵreadPath(value, rules));
    const concernsDefaults = (edit: ɵDiff[number]): boolean => {
      const [[part], [fallback]] = [read(subjectOf(edit)), readDefault(subjectOf(edit))];
      if (isAddition(edit)) return !ɵparts.isMissing(fallback) || ɵparts.isMissing(part);
      return Object.is(ɵshare(fallback, part), fallback);
    };
    const held = new Set(edits.filter((edit) => !concernsDefaults(edit)));
    if (held.size) this.#waiting.push({ edits: [...held], writers: this.#writers });
    return edits.filter((edit) => !held.has(edit));
  }

  /** Takes out the edits whose data a document has by now. `value` is what it holds. */
  release(doc: Doc, value: unknown, rules: ɵRules): ɵDiff {
    if (!this.#waiting.length) return [];
    const read = ɵreadPath(value, rules);
    const ready: ɵDiff[number][] = [];
    this.#waiting = this.#waiting.flatMap(({ edits, writers }) => {
      const isReady = (edit: ɵDiff[number]): boolean => read(subjectOf(edit))[0] !== ɵparts.ABSENT;
      const due = new Set(hasAny(doc, writers) ? edits.filter(isReady) : []);
      ready.push(...due);
      return due.size < edits.length
        ? { edits: edits.filter((edit) => !due.has(edit)), writers }
        : [];
    });
    return ready;
  }
}

function hasAny(doc: Doc, writers: readonly number[]): boolean {
  return writers.some((writer) => doc.store.clients.has(writer));
}

function isAddition({ path, from }: ɵDiff[number]): boolean {
  return from === ɵparts.ABSENT && path.at(-2) !== ɵparts.POSITION;
}

/** The part that an edit needs: the one that it changes, moves or adds to. */
function subjectOf(edit: ɵDiff[number]): readonly unknown[] {
  return isAddition(edit)
    ? edit.path.slice(0, -1)
    : edit.path.filter((key) => key !== ɵparts.POSITION);
}
