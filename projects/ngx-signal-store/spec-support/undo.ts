import { SignalStore, undoHistory, UndoOptions } from 'ngx-signal-store';
import { inApp } from './app';

/** A store with an undo history, and the slice of its text. */
export function create(options: UndoOptions<{ doc: string; n: number }> = {}) {
  const store = inApp(() => new SignalStore({ doc: '', n: 0 }));
  return { store, history: undoHistory(store, options), doc: store.slice('doc') };
}
