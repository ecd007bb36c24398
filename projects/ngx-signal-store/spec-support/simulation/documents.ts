import * as Y from 'yjs';
import { docOf, exchange } from '../docs';

/** The copies of one Yjs document, whose updates are delayed, duplicated and reordered. */
export class Documents {
  readonly docs: Y.Doc[];
  readonly #underWay: [Y.Doc, Uint8Array][] = [];

  constructor(count: number) {
    this.docs = Array.from({ length: count }, (_, at) => docOf(at + 1));
    for (const doc of this.docs) {
      doc.on('update', (update, origin) => {
        if (origin === 'remote') return;
        for (const other of this.docs) if (other !== doc) this.#underWay.push([other, update]);
      });
    }
  }

  /** Lets one update arrive. Returns whether that made its receiver send one. */
  deliver(choice: number) {
    const underWay = this.#underWay;
    const at = choice % underWay.length;
    // Every third one stays under way, to arrive again.
    const [next] = choice % 3 === 1 ? [underWay[at]] : underWay.splice(at, 1);
    const before = underWay.length;
    if (next) Y.applyUpdate(...next, 'remote');
    return underWay.length > before;
  }

  drain() {
    while (this.#underWay.length) this.deliver(0);
  }

  /** The copy of a device that joins late. */
  lateCopy() {
    const late = docOf(9);
    exchange(late, this.docs[0]);
    return late;
  }
}
