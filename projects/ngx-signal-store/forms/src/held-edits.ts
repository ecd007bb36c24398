import { Updater, ɵLOGOUTS, ɵPlace, ɵrebase, ɵrestartsSoFar, ɵWrite } from 'ngx-signal-store';
import { mergeEdits } from './merge-edits';

/** A form's edits that are not written yet. They stay with the row that they were made in. */
export class HeldEdits {
  readonly #place: ɵPlace;
  readonly #checkKey: () => void;
  #edits: Updater<unknown>[] = [];
  /** A write of the edits to the root store. It names the row that the place was at for the first of them. */
  #write?: ɵWrite;

  constructor(place: ɵPlace) {
    this.#place = place;
    // Looked up now, because the last write can come while the injector is being destroyed.
    const logouts = place.root.injector.get(ɵLOGOUTS, null);
    this.#checkKey = () => ɵrestartsSoFar(logouts);
  }

  get empty(): boolean {
    return !this.#write;
  }

  add(edit: Updater<unknown>): void {
    const edits = this.#edits;
    edits.push(edit);
    this.#write ??= this.#place.lift({ update: (state) => applyAll(edits, state) });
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
    const write = this.#write;
    this.clear();
    let top = this.#place;
    while (top.parent) top = top.parent;
    if (write) top.write(write);
  }

  clear(): void {
    this.#edits = [];
    this.#write = undefined;
  }
}

function applyAll(edits: readonly Updater<unknown>[], state: unknown): unknown {
  return edits.reduce((value, edit) => edit(value), state);
}
