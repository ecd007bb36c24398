import { CAUSES, isDirect } from '../core/cause';
import type { Commit } from '../core/root';

/** The store method that made a commit, if the stack at `site` shows one. */
export function methodName(
  { root, operations: [{ write }] }: Commit,
  site: Error,
): string | undefined {
  if (!isDirect(write.cause) || CAUSES[write.cause].background) return undefined;
  return methodOn((write.owner ?? root).store, site) ?? methodOn(root.store, site);
}

/**
 * The innermost method of a store's own class on a stack. The library's methods do not count:
 * `addLine` says more than the `set` that it calls.
 */
function methodOn(store: object, site: Error): string | undefined {
  const own = new Set(Object.keys(store));
  const classes = new Set<string>();
  for (
    let type = store.constructor;
    type && !Object.hasOwn(type, 'storeShape');
    type = Object.getPrototypeOf(type)
  ) {
    classes.add(bare(type.name));
    for (const name of Object.getOwnPropertyNames(type.prototype)) own.add(name);
  }
  for (const line of site.stack?.split('\n') ?? []) {
    // V8 writes `at Class.method (file)`, Firefox and Safari `method@file`.
    const [, type, name = line.split('@')[0]] =
      /^\s*at (?:async )?([\w$]+)\.([\w$]+) /.exec(line) ?? [];
    if (name !== 'constructor' && own.has(name) && (!type || classes.has(bare(type)))) return name;
  }
  return undefined;
}

/** Bundlers give a class that refers to itself a second name, with an underscore in front. */
function bare(name: string): string {
  return name.replace(/^_/, '');
}
