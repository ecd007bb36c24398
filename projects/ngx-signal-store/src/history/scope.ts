import type { Commit, Updater } from '../core/commit';
import { Dictionary, getKey, withPrototypeOf } from '../core/objects';
import type { Place } from '../core/place';
import type { Entry } from '../replay/journal';
import type { Edit } from './steps';

/** The part of a root state that an undo history covers: a place, or some keys there. */
export class Scope {
  constructor(
    readonly place: Place,
    readonly keys: readonly PropertyKey[] | undefined,
  ) {}

  /** Whether two values of the place differ within the scope. */
  differ(a: unknown, b: unknown): boolean {
    return this.keys?.some((key) => !Object.is(getKey(a, key), getKey(b, key))) ?? !Object.is(a, b);
  }

  /** Whether a commit, or just some of its writes, changes anything within the scope. */
  isChangedBy(commit: Commit, entries?: Entry[]): boolean {
    const before = this.place.get(commit.previous);
    try {
      return this.differ(
        before,
        entries ? this.narrow(commit, entries).update(before) : this.place.get(commit.state),
      );
    } catch {
      // The writes throw without the rest of their batch, so they can hardly have been idle.
      return true;
    }
  }

  /** `current`, with what is within the scope taken from `value`. */
  pickInto(current: unknown, value: unknown): unknown {
    if (!this.keys) return value;
    if (!this.differ(current, value)) return current;
    const result: Dictionary = { ...(current as object) };
    for (const key of this.keys) {
      if (Object.hasOwn(value ?? {}, key)) result[key] = getKey(value, key);
      else delete result[key];
    }
    return withPrototypeOf(current, result);
  }

  /** An updater of the root state, without what it does within the scope. */
  outside(update: Updater<unknown>): Updater<unknown> {
    return (state) =>
      this.place
        .lift({ update: (value) => this.pickInto(value, this.place.get(state)) })
        .update(update(state));
  }

  /** Some of a commit's writes as one write to the place. Outside the scope they see what they saw then. */
  narrow({ previous }: Commit, entries: Entry[]): Edit {
    return {
      writes: entries.flatMap(({ write }) => write ?? []),
      update: (value) => {
        const base = this.place
          .lift({ update: (then) => this.pickInto(then, value) })
          .update(previous);
        return this.place.get(entries.reduce((state, { update }) => update(state), base));
      },
    };
  }
}
