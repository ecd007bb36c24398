import { untracked } from '@angular/core';
import {
  ɵaddHooks,
  ɵCommit,
  ɵcontext,
  ɵdiff,
  ɵdispatch,
  ɵenqueue,
  ɵlayersOf,
  ɵrebase,
  ɵreport,
  ɵWrite,
} from 'ngx-signal-store';
import type { Subscription } from 'rxjs';
import type { Doc } from 'yjs';
import { SharedValue } from './document';
import type { Region } from './region';

/** Sends the confirmed changes of a region to a document, and writes the document's changes to the region. */
export class Binding {
  /** The region as the document knows it. What differs from this is an edit that is still to be sent. */
  known: unknown;

  readonly #region: Region;
  readonly #shared: SharedValue;
  readonly #lifetime: Subscription;
  /** The write that brings the document's value, and that value. */
  #incoming?: { write: ɵWrite; value: unknown };

  constructor(region: Region, doc: Doc, name: string, known: unknown, lifetime: Subscription) {
    const { place } = region;
    const { root, owner } = place;
    this.known = known;
    this.#region = region;
    this.#lifetime = lifetime;
    this.#shared = new SharedValue({
      doc,
      name,
      defaults: region.pick(place.baseline('first')),
      rules: place.rules(),
      store: owner.name,
      report: (error) => ɵenqueue(() => ɵreport(root.injector, error)),
      changed: () => this.sync(),
    });
    lifetime.add(() => this.#shared.close());
    const record = (commit: ɵCommit): void => this.#record(commit);
    ɵaddHooks(root, { record }, lifetime);
  }

  /** Makes the region and the document agree, once the current commit has been announced. */
  sync(): void {
    ɵenqueue(() => {
      // A batch may still be taken back, and would take the document's changes along.
      if (ɵcontext.batch) return queueMicrotask(() => this.sync());
      if (this.#shared.foreign || this.#region.moved) this.#lifetime.unsubscribe();
      try {
        if (!this.#lifetime.closed) untracked(() => this.#send());
        if (!this.#lifetime.closed && !this.#shared.foreign) untracked(() => this.#receive());
      } catch (error) {
        ɵreport(this.#region.place.root.injector, error);
      }
    });
  }

  #record({ root, steps: [{ write }], state }: ɵCommit): void {
    const region = this.#region;
    const layered = !!ɵlayersOf(root);
    if (write === this.#incoming?.write) {
      const { value } = this.#incoming;
      this.known = layered ? value : region.get(state, value);
      return;
    }
    // What time travel has put on screen is no edit.
    if (write.cause === 'travel' && !layered) this.known = region.get(state);
    if (write.cause === 'declare') this.#shared.invalidate();
    this.sync();
  }

  #send(): void {
    const { place } = this.#region;
    const layers = ɵlayersOf(place.root);
    const from = this.known;
    const to = (this.known = this.#region.get(
      layers ? layers.confirmed : place.root.present,
      from,
    ));
    const edits = ɵdiff(from, to, place.rules());
    if (edits.length) this.#shared.write(edits, from, to);
    else if (this.#shared.value === from) this.#shared.adopt(to);
  }

  #receive(): void {
    const region = this.#region;
    const { place } = region;
    const rules = place.rules();
    const from = this.known;
    const value = region.pick(this.#shared.value, from);
    if (value === from) return this.#shared.adopt(from);
    const write: ɵWrite = {
      update: place.lift((state) =>
        region.fill(state, ɵrebase(region.pick(state, from), from, value, rules)),
      ),
      verb: 'sync',
      cause: 'sync',
    };
    this.#incoming = { write, value };
    ɵdispatch(place.root, write);
    this.#incoming = undefined;
    // A plugin or DevTools may have refused it. Then it is offered again with the next change.
    if (!ɵdiff(this.known, value, rules).length) this.#shared.adopt(this.known);
  }
}
