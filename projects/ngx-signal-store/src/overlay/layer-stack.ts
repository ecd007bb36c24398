import { inject, InjectionToken, untracked } from '@angular/core';
import { context } from '../core/context';
import { deliverAfter } from '../core/delivery';
import { normalize, Root } from '../core/root';
import { apply } from '../diff/apply';
import { changedPaths, Diff, Edit, pathsOf } from '../diff/diff';
import { containerPath, KeyPath, POSITION } from '../diff/parts';
import { related } from '../diff/path-set';
import { take } from '../diff/rebase';
import { LOGOUTS } from '../logout/logouts';
import { parentsOf } from '../pending/rollback';
import { CoveredStore, Covering, Label } from './covered-store';
import { keepIdentity } from './keep-identity';
import { Effect, Layer, noEffect, runLayer } from './layer';

/** Up to this many layers all run again after a change. Past that, only those that name a changed part do. */
const MAX_RERUNS = 100;

/** The edits of the layers that have left a store since it last settled. */
interface Lifted {
  /**
   * The edits of layers that had none below them. If the state now includes these, the other layers
   * need not run again.
   */
  readonly bottom: Edit[];
  readonly others: Edit[];
}

/** The layers of one app, in the order in which they run on top of the stores. */
export class LayerStack implements Covering {
  isLifted = false;
  isRunning = false;

  readonly #roots: readonly Root[];
  readonly #effects = new Map<Layer, Effect>();
  readonly #stores = new Map<Root, CoveredStore>();
  readonly #lifted = new Map<Root, Lifted>();
  /** The layers at the top that have not run yet. */
  readonly #added = new Set<Layer>();
  /** The others that must run again. */
  readonly #due = new Set<Layer>();
  #isChanging = false;
  #label: Label = { cause: 'update', verb: 'optimistic' };

  /** `roots` are the live stores. */
  constructor(roots: readonly Root[]) {
    this.#roots = roots;
  }

  /** Runs `fn`, which may call the four methods below, and shows the result as one change. */
  change(label: Label, fn: () => void): void {
    if (this.#isChanging) return fn();
    untracked(() =>
      deliverAfter(() => {
        [this.#isChanging, this.#label] = [true, label];
        try {
          fn();
        } finally {
          this.#isChanging = this.isLifted = false;
          this.settle();
          this.announce();
        }
      }),
    );
  }

  /** Puts a layer on top. One that is in the stack already moves there. */
  add(layer: Layer): void {
    this.remove(layer);
    this.#effects.set(layer, noEffect());
    this.#added.add(layer);
  }

  remove(layer: Layer): void {
    for (const root of this.editsOf(layer).keys()) this.#lift(layer, root);
    for (const each of [this.#effects, this.#added, this.#due]) each.delete(layer);
  }

  /** Has a layer run again, since it would do something else now. */
  renew(layer: Layer): void {
    if (this.#effects.has(layer) && !this.#added.has(layer)) this.#due.add(layer);
  }

  /**
   * Hides all layers for the rest of this change, so that a callback reads the confirmed states
   * that it writes to.
   */
  lift(): void {
    this.isLifted = true;
    for (const { root, value } of this.#stores.values()) root.tree.update(value, undefined, true);
  }

  /** What a layer changes, in each store that shows it. */
  editsOf(layer: Layer): ReadonlyMap<Root, Diff> {
    return this.#effects.get(layer)?.edits ?? new Map();
  }

  /** What a layer threw when it last ran. */
  failureOf(layer: Layer): Effect['failure'] {
    return this.#effects.get(layer)?.failure;
  }

  editsIn(root: Root, which: (layer: Layer) => boolean = () => true): Diff {
    return [...this.#effects].flatMap(
      ([layer, { edits }]) => (which(layer) && edits.get(root)) || [],
    );
  }

  settle(): void {
    if (this.#isChanging) return;
    this.#isChanging = true;
    try {
      for (const store of this.#stores.values()) this.#liftIncluded(store);
      const changed = [...this.#stores.values()].flatMap((store) => this.#changedIn(store));
      if (changed.length || this.#due.size) this.#rerun(changed);
      else for (const store of this.#stores.values()) this.#show(store, store.settled.shown);
      for (const layer of this.#added) this.#run(layer);
      for (const store of this.#stores.values()) {
        if (!this.#effects.size) this.#show(store, store.value);
        store.settled = { state: store.value, shown: store.root.tree.value };
      }
    } finally {
      for (const each of [this.#lifted, this.#added, this.#due]) each.clear();
      this.#isChanging = false;
    }
  }

  announce(): void {
    if (this.#isChanging) return;
    // What an open batch has written may yet be taken back.
    if (context.batch) return queueMicrotask(() => this.announce());
    deliverAfter(() => {
      for (const store of [...this.#stores.values()]) {
        store.announce(this.#label);
        if (!this.#effects.size) store.lifetime.unsubscribe();
      }
    });
  }

  #lift(layer: Layer, root: Root): void {
    const { edits } = this.#effects.get(layer) as Effect;
    const lifted = this.#lifted.get(root) ?? { bottom: [], others: [] };
    let isBottom = true;
    for (const [other, effect] of this.#effects) {
      if (other === layer || !(isBottom &&= !effect.edits.has(root))) break;
    }
    for (const edit of edits.get(root) ?? []) lifted[isBottom ? 'bottom' : 'others'].push(edit);
    this.#lifted.set(root, lifted);
    edits.delete(root);
  }

  /**
   * When another tab's save brings a call's writes, its layer must leave the store in that same
   * change. Otherwise the call would show twice.
   */
  #liftIncluded(store: CoveredStore): void {
    const { root, hasReceived } = store;
    store.hasReceived = false;
    for (const [layer, { edits }] of hasReceived ? this.#effects : []) {
      if (edits.has(root) && layer.skips(root)) this.#lift(layer, root);
    }
  }

  /**
   * The paths at which the state under the remaining layers has changed since they last ran. Each
   * starts with the root store.
   */
  #changedIn({ root, value, settled }: CoveredStore): KeyPath[] {
    const { bottom = [], others = [] } = this.#lifted.get(root) ?? {};
    const expected = apply(settled.state, bottom, root.rules);
    const paths = [...changedPaths(expected, value, root.rules), ...pathsOf(others)];
    return paths.map((path) => [root, ...path]);
  }

  #rerun(changed: KeyPath[]): void {
    const layers = [...this.#effects.keys()].filter((layer) => !this.#added.has(layer));
    const effectOf = (layer: Layer): Effect => this.#effects.get(layer) as Effect;
    const reached = changed.map((path) =>
      path.filter((key, at) => key !== POSITION || at === path.length - 1),
    );
    let chosen = new Set(layers.length > MAX_RERUNS ? this.#due : layers);
    const isChosen = (layer: Layer): boolean => chosen.has(layer) || effectOf(layer).isBlank;
    const written = [...changed];
    const noteEdits = (layer: Layer): void => {
      for (const [root, edits] of effectOf(layer).edits) {
        for (const path of pathsOf(edits)) written.push([root, ...path]);
      }
    };
    // A layer that runs again may reach a part that it did not before, and so concern further layers.
    for (let ran = -1; ran < layers.length;) {
      const next = related(layers, (layer) => effectOf(layer).reach, isChosen, reached);
      if (next.length === ran) break;
      [chosen, ran] = [new Set(next), next.length];
      for (const store of ran ? this.#stores.values() : []) this.#show(store, store.value);
      for (const layer of next) {
        noteEdits(layer);
        this.#run(layer);
        noteEdits(layer);
      }
    }

    for (const store of this.#stores.values()) {
      const { root, value, settled } = store;
      const paths = written.filter(([first]) => first === root).map((path) => path.slice(1));
      let shown = chosen.size ? root.tree.value : value;
      if (chosen.size < layers.length) {
        const containers = parentsOf(paths).map(containerPath);
        shown = normalize(root, take(settled.shown, shown, [...paths, ...containers], root.rules));
      }
      this.#show(store, keepIdentity(settled.shown, shown, paths, root.rules));
    }
  }

  #run(layer: Layer): void {
    this.isRunning = true;
    const effect = runLayer(layer, (root) => this.#cover(root));
    this.isRunning = false;
    this.#effects.set(layer, effect);
    for (const root of effect.isBlank ? this.#roots : []) if (!layer.skips(root)) this.#cover(root);
  }

  #show({ root }: CoveredStore, state: unknown): void {
    if (typeof ngDevMode === 'undefined' || ngDevMode) root.guard?.(state);
    root.tree.update(state, undefined, true);
  }

  #cover(root: Root): void {
    if (this.#stores.has(root)) return;
    const store = new CoveredStore(root, this);
    this.#stores.set(root, store);
    store.lifetime.add(() => this.#stores.delete(root));
    root.lifetime.add(store.lifetime);
  }
}

/** The layers of the app. */
export const LAYER_STACK = /* @__PURE__ */ new InjectionToken<LayerStack>('layers', {
  factory: () => new LayerStack(inject(LOGOUTS).roots),
});
