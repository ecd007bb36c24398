import type { KeyPath } from '../diff/parts';
import { readPath } from '../diff/read-path';
import { Edited, hasValue, isSame, keyOf, SourceValues } from './edits';

/** The values that the edited parts of a draft have had. A source that has one of them has only caught up with a save. */
export class HeldValues {
  readonly #byPath = new Map<string, Set<unknown>>();
  #edited = new Set<string>();

  /** Takes note of each edit's value and, if the edit is new, of what the source has there. */
  add({ edits, value }: Edited, { shown, confirmed, rules }: SourceValues): void {
    const readers = [value, shown, confirmed].map((whole) => readPath(whole, rules));
    const before = this.#edited;
    this.#edited = new Set();
    for (const { path, whole } of edits) {
      const key = keyOf(path);
      const values = this.#byPath.get(key) ?? new Set();
      if (!before.has(key)) for (const read of readers) values.add(read(path)[0]);
      else if (whole === value) values.add(readers[0](path)[0]);
      this.#byPath.set(key, values);
      this.#edited.add(key);
    }
  }

  /** The edited paths at which the source shows a value that the draft never held. */
  conflicts({ edits }: Edited, { shown, rules }: SourceValues): KeyPath[] {
    const read = readPath(shown, rules);
    const isForeign = (path: KeyPath): boolean => {
      const [part, own] = read(path);
      return ![...(this.#byPath.get(keyOf(path)) ?? [part])].some((held) =>
        isSame(held, part, own),
      );
    };
    return edits.map(({ path }) => path).filter((path) => hasValue(path) && isForeign(path));
  }
}
