import { computed, Resource, ResourceSnapshot, Signal, untracked } from '@angular/core';
import type { QueryObserverResult } from '@tanstack/query-core';
import { ɵattempt, ɵshare } from 'ngx-signal-store';
import type { Options, StoreQuery } from './types';

/** What a query shows. After a failed refetch, it has both a value and an error. */
interface View {
  readonly status: 'idle' | 'loading' | 'reloading' | 'resolved' | 'error';
  readonly value?: unknown;
  readonly failure?: unknown;
}

/** Presents TanStack's result as an Angular resource. */
export function toResource(
  result: Signal<QueryObserverResult | undefined>,
  options: Signal<Options | undefined>,
): Resource<unknown> & Pick<StoreQuery<unknown>, 'isPaused' | 'updatedAt'> {
  const data = computed(() => result()?.data);
  const select = computed(() => options()?.selectValue);
  let last: unknown;
  const selected = computed(() => {
    const next = data() === undefined || !select() ? data() : select()?.(data());
    const sharing = untracked(options)?.structuralSharing ?? true;
    // A function has had its say on the data already. Unlike TanStack's sharing, ours also compares Dates.
    if (typeof sharing === 'function') {
      last = select() && next !== undefined ? sharing(last, next) : next;
    } else last = sharing ? ɵshare(last, next) : next;
    return last;
  });
  const view = computed((): View => {
    try {
      const current = result();
      if (!current) return { status: 'idle' };
      return { status: statusOf(current), value: selected(), failure: current.error };
    } catch (error) {
      return { status: 'error', failure: error };
    }
  });
  const status = computed(() => view().status);
  const failure = computed(() => view().failure ?? null);
  const hasFailed = computed(() => failure() !== null || status() === 'error');
  const error = computed(() => (hasFailed() ? toError(failure()) : undefined));
  const value = computed(() => {
    if (status() !== 'error') return view().value;
    throw new Error(`The query has failed, and has no value. (${error()?.message})`, {
      cause: error(),
    });
  });
  const hasValue = computed(() => view().value !== undefined);
  return {
    value,
    status,
    error,
    isLoading: computed(() => status() === 'loading' || status() === 'reloading'),
    snapshot: computed(
      () =>
        (status() === 'error'
          ? { status: 'error', error: error() }
          : { status: status(), value: value() }) as ResourceSnapshot<unknown>,
    ),
    hasValue: (() => hasValue()) as Resource<unknown>['hasValue'],
    isPaused: computed(() => ɵattempt(result)?.fetchStatus === 'paused'),
    updatedAt: computed(() => ɵattempt(result)?.dataUpdatedAt || undefined),
  };
}

function statusOf({
  data,
  isError,
  isPlaceholderData,
  fetchStatus,
}: QueryObserverResult): View['status'] {
  // A request that waits for the network counts as loading.
  const busy = fetchStatus !== 'idle';
  if (data !== undefined && !isPlaceholderData) return busy ? 'reloading' : 'resolved';
  if (busy) return 'loading';
  return isError ? 'error' : 'idle';
}

/** As in Angular, anything that looks like an error is passed on. `HttpErrorResponse` is no `Error`. */
function toError(error: unknown): Error {
  const { name, message } = Object(error);
  return typeof name === 'string' && typeof message === 'string'
    ? (error as Error)
    : new Error(String(error), { cause: error });
}
