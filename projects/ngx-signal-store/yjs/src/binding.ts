import { untracked } from '@angular/core';
import {
  ɵaddHooks,
  ɵapply,
  ɵCommit,
  ɵCursor,
  ɵtrackContainers,
  ɵdiff,
  ɵenqueue,
  ɵparts,
  ɵrebase,
  ɵreport,
  ɵScope,
  ɵwrittenWhole,
} from 'ngx-signal-store';
import type { Subscription } from 'rxjs';
import type { Doc } from 'yjs';
import { SharedValue } from './document';
import type { EarlierEdits } from './earlier-edits';
import type { Path } from './layout';
import { NewObjects, valueAt } from './new-objects';
import { defaultsOf } from './succession';

/** Sends the confirmed changes of a scope to a document, and writes the document's changes to the scope. */
export class Binding {
  /** Its `base` is the scope's part as the document knows it. */
  readonly cursor: ɵCursor;

  readonly #scope: ɵScope;
  readonly #path: readonly unknown[];
  readonly #shared: SharedValue;
  readonly #newObjects = new NewObjects();
  readonly #lifetime: Subscription;
  readonly #doc: Doc;
  readonly #earlier: EarlierEdits;

  constructor(
    scope: ɵScope,
    doc: Doc,
    name: string,
    known: unknown,
    earlier: EarlierEdits,
    lifetime: Subscription,
  ) {
    const { root, owner } = scope.place;
    this.cursor = new ɵCursor(scope, true, lifetime);
    this.cursor.base = known;
    ɵtrackContainers(this.cursor);
    this.#scope = scope;
    this.#path = scope.path;
    this.#lifetime = lifetime;
    [this.#doc, this.#earlier] = [doc, earlier];
    const defaults = defaultsOf(scope);
    this.#shared = new SharedValue({
      doc,
      name,
      defaults,
      rules: scope.rules(),
      store: owner.name,
      report: (error) => ɵenqueue(() => ɵreport(root.injector, error)),
      changed: (remote) => {
        if (remote) this.#newObjects.clear();
        this.sync();
      },
    });
    lifetime.add(() => {
      this.#shared.close();
      earlier.leave(doc, this.#shared.mentions, this.cursor);
    });
    if (earlier.isAheadOf(doc)) earlier.hold(this.cursor, defaults);
    // How an object was written before the binding is not known. It is a container if the document's is.
    this.cursor.containers = this.#shared
      .containers()
      .filter((path) => ɵparts.isMissing(valueAt(known, path)));
    ɵaddHooks(root, { record: (commit) => this.#record(commit) }, lifetime);
  }

  /** Whether the place has become that of another row, because it follows a signal. */
  get moved(): boolean {
    return !this.#scope.isAt(this.#path);
  }

  /** Makes the scope and the document agree, once the current commit has been announced. */
  sync(): void {
    ɵenqueue(() => {
      if (this.cursor.blocked) return queueMicrotask(() => this.sync());
      if (this.#shared.foreign || this.moved || this.#doc.isDestroyed) this.#lifetime.unsubscribe();
      try {
        if (!this.#lifetime.closed) untracked(() => this.#send());
        if (!this.#lifetime.closed && !this.#shared.foreign) untracked(() => this.#receive());
      } catch (error) {
        ɵreport(this.#scope.place.root.injector, error);
      }
    });
  }

  #record({ operations, previous, state }: ɵCommit): void {
    const { cursor } = this;
    const [{ write }] = operations;
    if (cursor.isReceiving(write)) return;
    for (const path of operations.flatMap(ɵwrittenWhole)) {
      const isRelated = ɵparts.startsWith(path, this.#path.slice(0, path.length));
      if (isRelated) this.#newObjects.replaced(path.slice(this.#path.length) as Path);
    }
    // What time travel has put on screen is no edit.
    if (write.cause === 'travel') {
      const [from, to] = [previous, state].map((each) => this.#scope.get(each, cursor.base));
      cursor.base = ɵrebase(cursor.base, from, to, this.#scope.rules());
    }
    if (write.cause === 'declare') this.#shared.invalidate();
    this.sync();
  }

  #send(): void {
    const { cursor } = this;
    const { base, current, containers } = cursor;
    const changes = ɵdiff(base, current, this.#scope.rules(), containers);
    this.#earlier.supersede(changes);
    const edits = this.#newObjects.outgoing(changes, base, current);
    if (!cursor.layers) this.#newObjects.sent();
    cursor.sending(current)();
    if (edits.length) this.#shared.write(edits, base, current);
    else if (this.#shared.value === base) this.#shared.adopt(current);
  }

  #receive(): void {
    const [{ cursor }, scope] = [this, this.#scope];
    const rules = scope.rules();
    const { base } = cursor;
    const value = scope.pick(this.#shared.value, base);
    if (value !== base) {
      const update = scope.lift((part) => ɵrebase(scope.pick(part, base), base, value, rules));
      cursor.receive(update, 'sync', 'sync', value);
    }
    // A plugin or DevTools may have refused it. Then it is offered again with the next change.
    if (cursor.base !== value) return;
    this.#shared.adopt(value);
    const due = this.#earlier.release(this.#doc, value, rules);
    if (!due.length) return;
    // The base stays that of the document, so they are sent as any write is.
    cursor.receive(
      scope.lift((part) => ɵapply(part, due, rules)),
      'sync',
      'sync',
      value,
    );
    this.sync();
  }
}
