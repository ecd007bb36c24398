import type { QueryFunctionContext } from '@tanstack/query-core';
import { SignalStoreError } from 'ngx-signal-store';
import { fromEvent, isObservable, lastValueFrom, takeUntil } from 'rxjs';

const NO_VALUE = /* @__PURE__ */ Symbol();

/** Lets a `queryFn` return an observable. `sending` is told of each attempt. `check` may delay a reply, or refuse it so that it never enters the cache. */
export function toQueryFn(
  queryFn: (context: QueryFunctionContext) => unknown,
  sending: () => void,
  check?: (reply: unknown) => Promise<unknown> | undefined,
): (context: QueryFunctionContext) => Promise<unknown> {
  return async (context) => {
    sending();
    const request = queryFn(context);
    // Reading `signal` makes TanStack cancel a request that nobody waits for, so a promise's is left unread.
    const reply = await (isObservable(request)
      ? lastValueFrom(request.pipe(takeUntil(fromEvent(context.signal, 'abort'))), {
          defaultValue: NO_VALUE,
        })
      : request);
    if (reply === NO_VALUE) {
      throw new SignalStoreError(
        'bad-reply',
        'storeQuery',
        'The observable of queryFn ended without a value.',
      );
    }
    const checked = check?.(reply);
    if (checked) await checked;
    return reply;
  };
}
