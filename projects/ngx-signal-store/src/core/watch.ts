import { linkedSignal, Signal, signal, WritableSignal } from '@angular/core';
import { Axis, PROPERTY } from './axis';
import type { WriteSet } from './write';

const ALWAYS_NOTIFY = { equal: (): boolean => false };

const named = ({ debugName }: Watch): object => ({ equal: ALWAYS_NOTIFY.equal, debugName });

/**
 * A node in the tree of watched values. A part that has no value has no node, unless it has a
 * signal of its own. So the tree does not grow, however many keys and rows come and go.
 */
export class Watch<T = unknown> {
  /** What Angular DevTools calls its signals. It is set in dev mode only. */
  declare debugName?: string;

  #signal?: WritableSignal<T>;
  /** The nodes of the watched parts, by axis and key. */
  #branches?: Map<Axis, Map<unknown, Watch>>;
  /** The signal that `own` returns. A write outside a batch sets it directly. */
  #own?: WritableSignal<T>;
  /** The source of `#own`. A batch sets this instead, so a value that is taken back unread wakes nobody. */
  #staged?: WritableSignal<T>;

  /** `attached` is whether writes reach this node. It ends when the node is let go. */
  constructor(
    public value: T,
    public attached?: boolean,
  ) {}

  /** The value, tracked. The reader also wakes when the node is let go. */
  read(): T {
    return (this.#signal ??= signal(
      this.value,
      typeof ngDevMode === 'undefined' || ngDevMode ? named(this) : ALWAYS_NOTIFY,
    ))();
  }

  /** A signal for one key that needs no `computed` in front of it. Its node is never let go. */
  own(key: string): Signal<unknown> {
    const child = this.child(PROPERTY, key, true);
    return (child.#own ??= linkedSignal(
      (child.#staged = signal(
        child.value,
        typeof ngDevMode === 'undefined' || ngDevMode ? named(child) : ALWAYS_NOTIFY,
      )),
      ...(typeof ngDevMode === 'undefined' || ngDevMode ? [{ debugName: child.debugName }] : []),
    )).asReadonly();
  }

  /** The node of one part. For a part that cannot have one, the caller tracks this node instead. */
  child(axis: Axis, key: unknown, lasting?: boolean): Watch {
    const children = this.#branches?.get(axis);
    let child = children?.get(key);
    if (!child) {
      child = new Watch(axis.get(this.value, key));
      if (typeof ngDevMode === 'undefined' || ngDevMode) {
        child.debugName = `${this.debugName}.${String(key)}`;
      }
      if (!lasting && (child.value === undefined || axis.transient)) this.read();
      else {
        child.attached = this.attached;
        (this.#branches ??= new Map()).set(axis, (children ?? new Map()).set(key, child));
      }
    }
    return child;
  }

  /** Takes a new value, and wakes the readers of whatever differs. */
  update(value: T, writeSet?: WriteSet, inBatch?: boolean): void {
    const previous = this.value;
    if (Object.is(value, previous)) return;
    this.value = value;
    this.#signal?.set(value);
    (inBatch ? this.#staged : this.#own)?.set(value);
    if (!this.#branches) return;
    for (const [axis, children] of this.#branches) {
      if (axis.transient) {
        this.forget(axis);
        continue;
      }
      const known =
        writeSet?.axis === axis && !writeSet.incomplete && !axis.affectsSiblings?.(previous, value)
          ? writeSet
          : undefined;
      for (const key of known?.keys ?? axis.changedKeys?.(previous, value) ?? children.keys()) {
        const child = children.get(key);
        if (!child) continue;
        const part = axis.get(value, key);
        if (part !== undefined || child.#own) child.update(part, known?.inner, inBatch);
        else {
          children.delete(key);
          child.#release();
        }
      }
    }
  }

  /** Lets go of the nodes along an axis. */
  forget(axis: Axis): void {
    this.#branches?.get(axis)?.forEach((child) => child.#release());
    this.#branches?.delete(axis);
  }

  /**
   * Detaches the node, and wakes its readers so that they look it up again. It keeps its value, for
   * a store that is mounted on a removed row.
   */
  #release(): void {
    this.attached = false;
    this.#signal?.set(this.value);
    this.#branches?.forEach((_, axis) => this.forget(axis));
  }
}
