import { SignalStoreError, ɵattempt, ɵDiff, ɵobjects, ɵparts, ɵRules } from 'ngx-signal-store';
import { Doc, getState, Map as YMap, YMapEvent } from 'yjs';
import { Branch, Context } from './branch';
import { displacedKeys, reconcile } from './displaced';
import { encodePart } from './encode-part';
import { Entry, generationOf, isLayoutKey, LAYOUT_KEY, parseEntry, parseKey, Path } from './layout';
import { reread } from './read';
import { DirtyPaths, Tree } from './tree';
import { branchesTo, Sink, writeEdits } from './write';

/** What a `SharedValue` is made of. */
export interface Settings {
  readonly doc: Doc;
  /** The name of the map in the document. */
  readonly name: string;
  readonly defaults: unknown;
  readonly rules: ɵRules;
  /** The name of the store, for errors. */
  readonly store: string;
  report(error: SignalStoreError): void;
  /** The value must be read again. `remote` says that someone else has changed the map. */
  changed(remote: boolean): void;
}

/** One value in a Yjs document: some defaults, with the entries of a map on top. It knows no store. */
export class SharedValue {
  /** It has a layout that this release does not know, and so is neither read nor written. */
  foreign = false;

  readonly #settings: Settings;
  readonly #map: YMap<unknown>;
  readonly #tree = new Tree();
  readonly #reported = new Set<string>();
  #context = this.#newContext();
  /** The value as it was before `#changes`. */
  #value: unknown;
  #changes = new DirtyPaths();
  #isWatching = false;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#map = settings.doc.getMap(settings.name);
    this.#value = settings.defaults;
    this.#takeIn([...this.#map.keys()]);
    this.#changes.whole = true;
    this.#map.observe(this.#observe);
  }

  /** The current value. Reading it costs only what has changed. */
  get value(): unknown {
    const changes = this.#changes;
    if (changes.empty) return this.#value;
    this.#changes = new DirtyPaths();
    return (this.#value = reread(this.#value, this.#root(), changes));
  }

  /** Takes an equal value in place of the current one, so that the two compare by reference. */
  adopt(value: unknown): void {
    this.#value = value;
  }

  /** Writes the diff between two values, in one transaction. */
  write(edits: ɵDiff, from: unknown, to: unknown): void {
    const { doc } = this.#settings;
    const inStep = this.#changes.empty && this.#value === from;
    const unsure: Parameters<Sink['recheck']>[] = [];
    const sink: Sink = {
      writer: doc.clientID,
      root: () => this.#root(),
      put: (key, text) => this.#put(key, text),
      newId: (): string =>
        `${doc.clientID.toString(36)}.${getState(doc.store, doc.clientID).toString(36)}`,
      encode: (value: unknown, path: Path): unknown => this.#encode(value, path),
      recheck: (path, what) => unsure.push([path, what]),
    };
    this.#watchDelivery();
    doc.transact(() => {
      if (!this.#map.has(LAYOUT_KEY)) this.#map.set(LAYOUT_KEY, '');
      writeEdits(edits, to, sink);
      // What was written need not be read back.
      if (inStep) [this.#value, this.#changes] = [to, new DirtyPaths()];
      for (const [path, what] of unsure) this.#changes.at(path)[what] = true;
    }, this);
  }

  /** The paths of the objects that were created as containers. */
  containers(): Path[] {
    return [...this.#tree.entries.values(), ...this.#tree.descendants()]
      .filter((entry) => ɵobjects.isRecord(entry.value) && generationOf(entry) !== undefined)
      .map(({ path }) => path);
  }

  /** Whether the document has an entry at a path, even one for a removal. It keeps only the entries alive. */
  get mentions(): (path: readonly unknown[]) => boolean {
    return this.#tree.has.bind(this.#tree);
  }

  /** Reads everything again, as is needed after the rules have changed. */
  invalidate(): void {
    this.#context = this.#newContext();
    this.#changes.whole = true;
  }

  close(): void {
    this.#map.unobserve(this.#observe);
  }

  readonly #observe = (event: YMapEvent<unknown>): void => {
    const remote = event.transaction.origin !== this;
    const keys = remote ? displacedKeys(event) : [];
    const displaced = keys.flatMap((key) => ɵattempt(() => this.#containerAt(key)) ?? []);
    // List content has no key.
    const changed = [...event.keysChanged].filter((key) => typeof key === 'string');
    if (changed.length < event.keysChanged.size) {
      this.#reportOnce(
        'list',
        'bad-document',
        `Skipped list content in the map ${quoted(this.#settings.name)}. Give that list another name.`,
      );
    }
    this.#takeIn(changed);
    const writes = displaced.flatMap((old) => reconcile(this.#branchAt(old.path), old));
    if (writes.length && !this.foreign) {
      this.#settings.doc.transact(
        () => writes.forEach(([key, text]) => this.#put(key, text)),
        this,
      );
    }
    if (this.foreign || !this.#changes.empty) this.#settings.changed(remote);
  };

  /** The entry that a displaced key had, if that held a container which nobody has replaced on purpose. */
  #containerAt(key: string): Entry | undefined {
    const { owner, path } = parseKey(key);
    const tree = this.#tree.at(path);
    const entry = tree.entries.get(owner);
    if (typeof entry?.value !== 'object') return undefined;
    // If another device has replaced its container of the same id on purpose, the entries inside
    // ours are deleted too. It then stays gone.
    return [...tree.descendants()].every((inner) => this.#map.has(inner.key)) ? entry : undefined;
  }

  #branchAt(path: Path): Branch {
    return branchesTo(this.#root(), path)[path.length];
  }

  #put(key: string, text?: string): void {
    if (text === undefined) this.#map.delete(key);
    else this.#map.set(key, text);
    this.#index(key);
  }

  #takeIn(keys: readonly string[]): void {
    const other = keys.find((key) => isLayoutKey(key) && key !== LAYOUT_KEY && this.#map.has(key));
    if (other) {
      this.foreign = true;
      this.#reportOnce(
        '',
        'newer-data',
        `The document has an unknown layout, ${quoted(other)}. Update the app.`,
      );
    }
    if (!this.foreign) for (const key of keys) if (!isLayoutKey(key)) this.#index(key);
  }

  /** Brings the tree up to date with one key of the map. A malformed entry counts as none. */
  #index(key: string): void {
    const text = this.#map.get(key);
    try {
      const { owner, path } = parseKey(key);
      const { entries } = this.#tree.at(path);
      if (entries.get(owner)?.text === text) return;
      entries.delete(owner);
      if (path.at(-1) === ɵparts.POSITION) this.#changes.at(path.slice(0, -1)).moved = true;
      else this.#changes.at(path).whole = true;
      if (text !== undefined) entries.set(owner, parseEntry(key, text, owner, path));
    } catch (cause) {
      if (text !== undefined) this.#refuse(key, cause);
    }
  }

  #root(): Branch {
    return Branch.root(this.#context, this.#tree, this.#settings.rules, this.#settings.defaults);
  }

  #newContext(): Context {
    return {
      indexes: new WeakMap(),
      refuse: ({ key }) => this.#refuse(key, new Error('It does not fit the value around it')),
    };
  }

  /** A part without a JSON form becomes `undefined`, so that the rest of its row still gets through. */
  #encode(value: unknown, path: Path): unknown {
    return encodePart(value, path.length, (what, inner) => {
      const message = `Cannot sync ${what} at "${[...path, ...inner.slice(0, 10)].join('.')}". Keep it out of the bound state.`;
      this.#reportOnce(what, 'unsavable', message);
    });
  }

  /** Once an `update` listener has thrown, Yjs finishes no transaction of that document any more. */
  #watchDelivery(): void {
    const { doc, report, store } = this.#settings;
    if (this.#isWatching) return;
    let isDelivered = false;
    const done = (): unknown => (isDelivered = true);
    this.#isWatching = true;
    doc.on('afterAllTransactions', done);
    // A write from inside an observer is delivered after that has returned.
    queueMicrotask(() => {
      doc.off('afterAllTransactions', done);
      this.#isWatching = false;
      if (isDelivered) return;
      const advice =
        'An edit was not sent, because an update listener of the document has thrown. Bind a new document, and apply the state of this one to it.';
      report(new SignalStoreError('bad-document', store, advice));
    });
  }

  #refuse(key: string, cause: unknown): void {
    const message = `Skipped the malformed entry ${quoted(key)} of the document. Check what writes to it.`;
    this.#reportOnce(key, 'bad-document', message, cause);
  }

  #reportOnce(
    subject: string,
    code: SignalStoreError['code'],
    message: string,
    cause?: unknown,
  ): void {
    const { report, store } = this.#settings;
    const mark = `${code} ${subject}`;
    if (this.#reported.has(mark)) return;
    this.#reported.add(mark);
    report(new SignalStoreError(code, store, message, cause));
  }
}

/** A key comes from another client, and may have any length. */
function quoted(key: string): string {
  return `'${key.slice(0, 200)}'`;
}
