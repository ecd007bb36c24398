import { attempt } from './attempt';
import { SignalStoreError } from './errors';

/** Throws if a copy of a class instance's fields would not behave as the instance does. For dev mode only. */
export function checkCopyable(value: unknown): void {
  const prototype = value && typeof value === 'object' && Object.getPrototypeOf(value);
  if (!prototype || prototype === Object.prototype || Array.isArray(value)) return;
  const obstacle = obstacleIn(value as object);
  if (!obstacle) return;
  throw new SignalStoreError(
    'bad-argument',
    prototype.constructor?.name ?? 'instance',
    `A write copies this instance, and the copy would lose ${obstacle}. Replace the whole instance, or use a plain object.`,
  );
}

function obstacleIn(instance: object): string | undefined {
  const copy = Object.setPrototypeOf({ ...instance }, Object.getPrototypeOf(instance));
  for (
    let owner = instance;
    owner && owner !== Object.prototype;
    owner = Object.getPrototypeOf(owner)
  ) {
    for (const [key, { get, value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      if (key === 'constructor' && /\bthis\.#/.test(String(value))) return 'its #private fields';
      const read = (from: object): unknown => attempt(() => Reflect.get(from, key));
      // A getter that reads a WeakMap, as a compiled #private field does, finds nothing for the copy.
      const breaks =
        get && (owner === instance || (read(copy) === undefined && read(instance) !== undefined));
      if (breaks) return `its accessor "${key}"`;
    }
  }
  return undefined;
}
