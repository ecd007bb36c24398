import { ɵDiff, ɵobjects, ɵparts } from 'ngx-signal-store';
import { keyOf, Path } from './layout';

/**
 * The objects that this device has filled key by key since it last heard from another one. Another device
 * may have created the same object, under the same id. So if one is then written whole, as a session is,
 * it is sent as one value. Its fields would otherwise be blended with those of the other device.
 */
export class NewObjects {
  readonly #filled = new Set<string>();
  readonly #writtenWhole = new Set<string>();

  /** Notes that the part at a path has been written whole. */
  replaced(path: Path): void {
    if (this.#filled.size) this.#writtenWhole.add(keyOf('', path));
  }

  /** Forgets the whole writes, once all of them have been sent. */
  sent(): void {
    this.#writtenWhole.clear();
  }

  /** Forgets the objects. From now on they merge by field, as all others do. */
  clear(): void {
    this.#filled.clear();
  }

  /** Gives the edits to send in place of the diff between two values. */
  outgoing(edits: ɵDiff, from: unknown, to: unknown): ɵDiff {
    const whole = new Map<string, Path>();
    const kept = edits.filter(({ path }) => {
      const outer = this.#replacedAbove(path as Path, to);
      if (outer) whole.set(keyOf('', outer), outer);
      return !outer;
    });
    for (const key of whole.keys()) this.#filled.delete(key);
    for (const { path, to, container } of kept) {
      if (container && ɵobjects.isRecord(to)) this.#filled.add(keyOf('', path as Path));
    }
    return kept.concat(
      Array.from(whole.values(), (path) => ({
        path,
        from: valueAt(from, path),
        to: valueAt(to, path),
      })),
    );
  }

  /** The outermost new object around a path that has been written whole, and that `value` still has. */
  #replacedAbove(path: Path, value: unknown): Path | undefined {
    let isInside = false;
    for (let depth = 0; this.#writtenWhole.size && depth < path.length; depth++) {
      const outer = path.slice(0, depth);
      const key = keyOf('', outer);
      isInside ||= this.#writtenWhole.has(key);
      if (isInside && this.#filled.has(key)) {
        const object = valueAt(value, outer);
        return ɵobjects.isRecord(object) && !ɵparts.isEmpty(object) ? outer : undefined;
      }
    }
    return undefined;
  }
}

/** The part of a value at a path, or `undefined`. */
export function valueAt(value: unknown, path: Path): unknown {
  return path.reduce((outer, key) => ɵparts.partsOf(outer, undefined)?.get(key), value);
}
