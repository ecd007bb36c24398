import { attempt } from './attempt';
import { SignalStoreError } from './errors';

/** Throws if a copy of a class instance's fields, with some changes, would not behave as the instance does. For dev mode only. */
export function checkCopyable(value: unknown, changes: object): void {
  const prototype = value && typeof value === 'object' && Object.getPrototypeOf(value);
  if (!prototype || prototype === Object.prototype || Array.isArray(value)) return;
  const obstacle = obstacleIn(value as object, changes);
  if (!obstacle) return;
  throw new SignalStoreError(
    'bad-argument',
    prototype.constructor?.name ?? 'instance',
    `A write copies this instance, and the copy would break ${obstacle}. Replace the whole instance, or use a plain object.`,
  );
}

function obstacleIn(instance: object, changes: object): string | undefined {
  const prototype = Object.getPrototypeOf(instance);
  const copy = Object.setPrototypeOf({ ...instance }, prototype);
  const changed = Object.setPrototypeOf({ ...instance, ...changes }, prototype);
  // A write calls no setter. This is what it would give if it did, on fields that nothing else holds.
  const assigned =
    Object.keys(changes).some((key) => key in instance && !Object.hasOwn(instance, key)) &&
    attempt(() =>
      Object.assign(Object.setPrototypeOf(structuredClone({ ...instance }), prototype), changes),
    );

  for (
    let owner = instance;
    owner && owner !== Object.prototype;
    owner = Object.getPrototypeOf(owner)
  ) {
    for (const [key, { get, value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      const code = owner !== instance && key !== 'constructor' && String(get ?? value);
      if (code && /\bthis\.#/.test(code)) return 'its #private fields';
      if (!get) continue;
      const read = (from: object): unknown => attempt(() => Reflect.get(from, key));
      // A getter that reads a WeakMap, as a compiled #private field does, finds nothing for the copy.
      const isLost =
        owner === instance || (read(copy) === undefined && read(instance) !== undefined);
      const isStale =
        assigned && !(key in changes) && String(read(changed)) !== String(read(assigned));
      if (isLost || isStale) return `its accessor "${key}"`;
    }
  }
  return undefined;
}
