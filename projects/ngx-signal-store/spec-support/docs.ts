import * as Y from 'yjs';

/** Lets each of some documents have all that the others have. */
export function exchange(...docs: Y.Doc[]) {
  const updates = docs.map((doc) => Y.encodeStateAsUpdate(doc));
  for (const doc of docs) for (const update of updates) Y.applyUpdate(doc, update, 'remote');
}

/** A document with a known client id, which decides who wins a conflict. */
export function docOf(clientID: number) {
  return Object.assign(new Y.Doc(), { clientID });
}

/** The list that the updates which a document makes itself go into. */
export function sentBy(doc: Y.Doc) {
  const updates: Uint8Array[] = [];
  doc.on('update', (update, origin) => origin === 'remote' || updates.push(update));
  return updates;
}
