import { untracked } from '@angular/core';
import {
  Connection,
  InjectorOptions,
  PersistOptions,
  SignalStoreError,
  Target,
  ɵclearHistories,
  ɵepochOf,
  ɵflushWrites,
  ɵlifetimes,
  ɵPlace,
  ɵplaceOf,
  ɵsavedRoots,
  ɵScope,
} from 'ngx-signal-store';
import type { Doc } from 'yjs';
import { Subscription } from 'rxjs';
import { Binding } from './binding';
import { fromRoot, overlap, Succession } from './succession';

/** Which part of a store is shared, and where in the document. */
export interface YDocOptions<S> extends InjectorOptions, Pick<PersistOptions<S>, 'pick' | 'omit'> {
  /** The name of the `Y.Map` in the document. Each store in one document needs its own. Default: `'state'`. */
  name?: string;
}

/**
 * Binds a store or a slice to a Yjs document. Concurrent and offline edits merge by key and by row.
 *
 * @example
 * const doc = new Y.Doc();
 * new WebsocketProvider(url, 'board-1', doc);
 * bindYDoc(this, doc, { pick: ['cards', 'title'] });
 */
export function bindYDoc<S>(
  target: Target<S>,
  doc: Doc,
  options: YDocOptions<NoInfer<S>> = {},
): Connection {
  return untracked(() => {
    const place = ɵplaceOf<unknown>(target);
    const { owner } = place;
    const scope = new ɵScope(place, options);
    const selection = fromRoot(scope);
    const succession = Succession.of(place);
    check(place, selection, doc, succession);

    const lifetime = new Subscription();
    const scoped = ɵlifetimes.lifetimeOf(
      ɵlifetimes.findInjector(options) ?? owner.injector,
      owner.lifetime,
    );
    const disconnect = (): void => {
      try {
        if (!lifetime.closed) untracked(() => ɵflushWrites(place.root));
      } finally {
        lifetime.unsubscribe();
      }
    };
    const isOver = place.root.lifetime.closed;
    lifetime.add(() => scoped.unsubscribe());
    // While a store is destroyed, a form may still write its last edit. Nothing can write to it afterwards.
    scoped.add(() =>
      place.root.lifetime.closed && !isOver ? queueMicrotask(disconnect) : disconnect(),
    );
    ɵepochOf(place.root).add(lifetime);
    const earlier = succession.begin(scope);
    // An undo would send what was in the last room.
    if (earlier.isForeign(doc)) ɵclearHistories(place.root, selection.pick);
    const known = succession.baselineOf(scope);
    const binding = new Binding(scope, doc, options.name ?? 'state', known, earlier, lifetime);
    ɵlifetimes.register(succession.live, selection, lifetime);
    doc.on('destroy', disconnect);
    lifetime.add(() => {
      doc.off('destroy', disconnect);
      if (!binding.moved) succession.settle(binding.cursor);
    });
    binding.sync();
    return { disconnect };
  });
}

function check(
  place: ɵPlace,
  selection: ɵScope['selection'],
  doc: Doc,
  succession: Succession,
): void {
  const refuse = (advice: string): never => {
    throw new SignalStoreError('bad-argument', place.owner.name, advice);
  };
  const saved = ɵsavedRoots.get(place.root)?.scope;
  if (typeof doc?.getMap !== 'function') refuse('Pass a Y.Doc to bindYDoc.');
  if (doc.isDestroyed) refuse('This document is destroyed. Create a new Y.Doc.');
  if (saved && overlap(selection, saved.selection)) {
    refuse(
      "persist also saves the bound keys, and a stale copy would overwrite other people's work. Omit them there, and save the document with y-indexeddb.",
    );
  }
  if (succession.isBound(selection)) {
    refuse('These keys are bound to a document already. Disconnect that binding first.');
  }
}
