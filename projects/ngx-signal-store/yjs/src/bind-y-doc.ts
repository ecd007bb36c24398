import { untracked } from '@angular/core';
import {
  Connection,
  InjectorOptions,
  PersistOptions,
  SignalStoreError,
  Target,
  ɵaddHooks,
  ɵclearHistories,
  ɵCommit,
  ɵepochOf,
  ɵflushWrites,
  ɵisSelected,
  ɵlifetimes,
  ɵPlace,
  ɵplaceOf,
  ɵsavedRoots,
  ɵScope,
} from 'ngx-signal-store';
import type { Doc } from 'yjs';
import { Subscription } from 'rxjs';
import { Binding } from './binding';
import { EarlierEdits } from './earlier-edits';

/** Which part of a store is shared, and where in the document. */
export interface YDocOptions<S> extends InjectorOptions, Pick<PersistOptions<S>, 'pick' | 'omit'> {
  /** The name of the `Y.Map` in the document. Each store in one document needs its own. Default: `'state'`. */
  name?: string;
}

type Selection = ɵScope['selection'];

/** What is known of the bindings of one root store, in one epoch. */
interface Bindings {
  readonly live: Set<Selection>;
  /** The defaults, with what came from earlier documents. Only what differs from this is an edit. */
  baseline: unknown;
  /** For each selection that has been bound. */
  readonly earlier: { place: string; selection: Selection; edits: EarlierEdits }[];
}

const bindings = /* @__PURE__ */ new WeakMap<object, Bindings>();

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
    const all = bindingsOf(place);
    check(place, selection, doc, all);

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
    const earlier = earlierEditsOf(all, scope);
    if (earlier.isAheadOf(doc)) ɵflushWrites(place.root);
    // An undo would send what was in the last room.
    if (earlier.isForeign(doc)) ɵclearHistories(place.root, selection.pick);
    const known = place.exists(all.baseline)
      ? scope.get(all.baseline)
      : scope.pick(place.baseline('first'));
    const binding = new Binding(scope, doc, options.name ?? 'state', known, earlier, lifetime);
    ɵlifetimes.register(all.live, selection, lifetime);
    doc.on('destroy', disconnect);
    lifetime.add(() => {
      doc.off('destroy', disconnect);
      if (!binding.moved) all.baseline = scope.set(all.baseline, binding.cursor.base);
    });
    binding.sync();
    return { disconnect };
  });
}

function bindingsOf({ root }: ɵPlace): Bindings {
  const epoch = ɵepochOf(root);
  const known = bindings.get(epoch);
  if (known) return known;
  const all: Bindings = { live: new Set(), baseline: root.first, earlier: [] };
  // A restart between two bindings empties the store, and not a room. A live binding sends it itself.
  const record = ({ operations }: ɵCommit): void => {
    for (const { write, update } of operations) {
      if (write.cause === 'reset') all.baseline = update(all.baseline, {});
    }
  };
  ɵaddHooks(root, { record }, epoch);
  bindings.set(epoch, all);
  return all;
}

/** Bindings of one place that have keys in common succeed each other. */
function earlierEditsOf({ earlier }: Bindings, { path, selection }: ɵScope): EarlierEdits {
  const place = JSON.stringify(path);
  const known = earlier.find(
    (other) => other.place === place && overlap(selection, other.selection),
  );
  if (known) return Object.assign(known, { selection }).edits;
  return earlier[earlier.push({ place, selection, edits: new EarlierEdits() }) - 1].edits;
}

function check(place: ɵPlace, selection: Selection, doc: Doc, { live }: Bindings): void {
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
  if ([...live].some((other) => overlap(selection, other))) {
    refuse('These keys are bound to a document already. Disconnect that binding first.');
  }
}

/** A scope's selection, as seen from the root store. */
function fromRoot({ path, selection }: ɵScope): Selection {
  const prefixed = (paths: Selection['pick']): Selection['pick'] =>
    paths.map((inner) => [...path, ...inner]);
  return { pick: prefixed(selection.pick), omit: prefixed(selection.omit) };
}

/** Whether some part of a state is in both selections. */
function overlap(a: Selection, b: Selection): boolean {
  return [...a.pick, ...b.pick].some((path) => ɵisSelected(path, a) && ɵisSelected(path, b));
}
