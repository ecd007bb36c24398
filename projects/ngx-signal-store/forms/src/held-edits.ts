import {
  Updater,
  ɵaddHooks,
  ɵcheckKeys,
  ɵLOGOUTS,
  ɵPlace,
  ɵrebase,
  ɵWrite,
} from 'ngx-signal-store';
import { Subscription } from 'rxjs';
import { mergeEdits } from './merge-edits';

/** A form's edits that are not written yet. They stay with the row that they were made in. */
export class HeldEdits {
  readonly #place: ɵPlace;
  readonly #checkKey: () => void;
  #edits: Updater<unknown>[] = [];
  /** The edits as an updater of the root state. It names the row that the place was at for the first of them. */
  #update?: ɵWrite['update'];

  constructor(place: ɵPlace) {
    this.#place = place;
    // Looked up now, because the last write can come while the injector is being destroyed.
    const logouts = place.root.injector.get(ɵLOGOUTS, null);
    this.#checkKey = () => ɵcheckKeys(logouts);
  }

  get empty(): boolean {
    return !this.#update;
  }

  add(edit: Updater<unknown>): void {
    const edits = this.#edits;
    edits.push(edit);
    this.#update ??= this.#place.lift((state) => applyAll(edits, state));
  }

  /** A state with the edits on top. */
  applyTo(state: unknown): unknown {
    return applyAll(this.#edits, state);
  }

  /** Moves the edits onto a new state. Where both have changed one field, `editsWin` decides. */
  rebase(previous: unknown, state: unknown, editsWin: boolean): void {
    if (this.empty) return;
    const rules = this.#place.rules();
    const merged = mergeEdits(previous, this.applyTo(previous), state, editsWin, rules);
    this.#edits.splice(0, Infinity, (value) => ɵrebase(value, state, merged, rules));
  }

  /** Writes the edits as one change. */
  write(): void {
    // If the store's key has changed, it restarts here, and the edits are dropped.
    this.#checkKey();
    const update = this.#update;
    this.clear();
    let top = this.#place;
    while (top.parent) top = top.parent;
    if (update) top.write({ update, cause: 'update' });
  }

  /**
   * Writes the edits while a batch may be open. Its writes are newer than they are. If it is taken
   * back, they are held again, and `onRevoked` is called.
   */
  writeUnderBatch(onRevoked: () => void): void {
    const place = this.#place;
    const { root } = place;
    const [list, edits, update] = [this.#edits, [...this.#edits], this.#update];
    const before = place.get((root.overlay ?? root).displayed);
    if (!Object.is(before, place.peek())) this.rebase(before, place.peek(), false);
    const revoked = (): void => {
      list.splice(0, Infinity, ...edits);
      [this.#edits, this.#update] = [list, update];
      onRevoked();
    };
    const once = new Subscription();
    ɵaddHooks(
      root,
      { prepare: (operation) => ((operation.revoked = revoked), once.unsubscribe()) },
      once,
    );
    try {
      this.write();
    } finally {
      once.unsubscribe();
    }
  }

  clear(): void {
    this.#edits = [];
    this.#update = undefined;
  }
}

function applyAll(edits: readonly Updater<unknown>[], state: unknown): unknown {
  return edits.reduce((value, edit) => edit(value), state);
}
