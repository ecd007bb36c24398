import type { Commit } from '../core/root';

const sites = /* @__PURE__ */ new WeakMap<Commit['operations'], Error>();

/** The stack that a commit was made on. The first call must be made while the commit is. */
export function siteOf({ operations }: Commit): Error {
  if (!sites.has(operations)) sites.set(operations, captureStack());
  return sites.get(operations) as Error;
}

/** It goes deep enough to reach the user's code behind the write path. */
function captureStack(): Error {
  const v8 = Error as { stackTraceLimit?: number };
  const limit = v8.stackTraceLimit;
  v8.stackTraceLimit = 30;
  const site = new Error();
  v8.stackTraceLimit = limit;
  return site;
}
