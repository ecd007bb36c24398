/** Captures the current stack, deep enough to reach the user's code behind the write path. */
export function callSite(): Error {
  const v8 = Error as { stackTraceLimit?: number };
  const limit = v8.stackTraceLimit;
  v8.stackTraceLimit = 30;
  const site = new Error();
  v8.stackTraceLimit = limit;
  return site;
}
