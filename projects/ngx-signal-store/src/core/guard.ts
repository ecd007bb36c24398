import { addedBy, revisionOf } from '../diff/splices';
import { isPlain } from '../utils/objects';

/** Guarded objects are never visited again, which also ends cycles. */
const guarded = /* @__PURE__ */ new WeakSet<object>();

/** Makes every plain object and array in `state` throw when changed in place. */
export function guard(state: unknown): void {
  const pending = [state];
  while (pending.length) {
    const value = pending.pop();
    if (guarded.has(value as object)) continue;
    if (Array.isArray(value)) {
      const revision = revisionOf(value);
      const splices = guarded.has(revision.parent as object) && revision.splices;
      guarded.add(value).add(revision);
      for (const item of splices ? addedBy(splices, value).flat() : value) pending.push(item);
      Object.freeze(value);
    } else if (isPlain(value)) {
      guarded.add(value);
      // Not `Object.freeze`: Signal Forms adds a symbol to the objects in an array.
      for (const key of Object.keys(value)) {
        const property = Object.getOwnPropertyDescriptor(value, key);
        if (!property || !('value' in property)) continue;
        Object.defineProperty(value, key, { writable: false, configurable: false });
        pending.push(property.value);
      }
    }
  }
}
