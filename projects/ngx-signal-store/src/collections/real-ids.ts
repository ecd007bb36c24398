import { InjectionToken } from '@angular/core';

/** For each outbox of an app: the real id of each draft id, which is a unique string. */
export const REAL_IDS = /* @__PURE__ */ new InjectionToken<Set<ReadonlyMap<unknown, unknown>>>(
  'real ids',
  { factory: () => new Set() },
);
