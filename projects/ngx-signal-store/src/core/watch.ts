import { signal, WritableSignal } from '@angular/core';
import { getKey, isAssignable, setKey } from './objects';

/** A way to reach the parts of a value: by property, by row id, or through a lens. */
export interface Axis<K = unknown> {
  get(parent: unknown, key: K): unknown;
  set(parent: unknown, key: K, value: unknown): unknown;
  /** Its parts get no signals of their own, because nothing would ever release them. */
  readonly transient?: boolean;
}

/** The properties of an object or an array. Keys are strings or symbols, never numbers. */
export const PROPERTY: Axis<PropertyKey> = { get: getKey, set: setKey };

/** What a write knows about its path: along `axis`, nothing but `keys` has changed. */
export interface Hint {
  readonly axis: Axis;
  keys: readonly unknown[];
  readonly next?: Hint;
}

const ALWAYS_NOTIFY = { equal: (): boolean => false };

/**
 * A node in the tree of watched values. Only values that exist have a node in it, so the tree is
 * never larger than the state, however many keys and rows come and go.
 */
export class Watch<T = unknown> {
  #signal?: WritableSignal<T>;
  #branches?: Map<Axis, Map<unknown, Watch>>;

  constructor(public value: T) {}

  /** The value, tracked. */
  read(): T {
    return (this.#signal ??= signal(this.value, ALWAYS_NOTIFY))();
  }

  /** The node of one part. For a part that cannot have one, the caller tracks this node instead. */
  child(axis: Axis, key: unknown): Watch {
    const children = this.#branches?.get(axis);
    let child = children?.get(key);
    if (!child) {
      child = new Watch(axis.get(this.value, key));
      if (child.value === undefined || axis.transient) this.read();
      else (this.#branches ??= new Map()).set(axis, (children ?? new Map()).set(key, child));
    }
    return child;
  }

  /** Takes a new value, and wakes the readers of whatever differs. */
  update(value: T, hint?: Hint): void {
    const previous = this.value;
    if (Object.is(value, previous)) return;
    this.value = value;
    this.#signal?.set(value);
    const branches = this.#branches;
    if (!branches) return;
    const hinted = hint && changesAlone(previous, value) && branches.get(hint.axis);
    const others = branches.size > (hinted ? 1 : 0);
    if (hinted) for (const key of hint.keys) this.#updateChild(hint.axis, hinted, key, hint.next);
    if (!others) return;
    for (const [axis, children] of branches) {
      if (children !== hinted)
        for (const key of children.keys()) this.#updateChild(axis, children, key);
    }
  }

  #updateChild(axis: Axis, children: Map<unknown, Watch>, key: unknown, hint?: Hint): void {
    const child = children.get(key);
    if (!child) return;
    const part = axis.transient ? undefined : axis.get(this.value, key);
    if (part !== undefined) return child.update(part, hint);
    children.delete(key);
    if (!children.size) this.#branches?.delete(axis);
    child.#release();
  }

  /** Lets go of the nodes along an axis that has become transient. */
  forget(axis: Axis): void {
    const children = this.#branches?.get(axis);
    for (const key of children?.keys() ?? [])
      this.#updateChild(axis, children as Map<unknown, Watch>, key);
  }

  /** Sends every reader back to look for its node. The last values stay, for per-row stores. */
  #release(): void {
    this.#signal?.set(this.value);
    this.#branches?.forEach((children) => children.forEach((child) => child.#release()));
  }
}

/** An array's `length` and a class's getters change along with other keys. */
function changesAlone(previous: unknown, value: unknown): boolean {
  return Array.isArray(value)
    ? value.length === (previous as unknown[])?.length
    : isAssignable(value);
}
