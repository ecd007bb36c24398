import { computed, Resource, ResourceSnapshot, Signal } from '@angular/core';
import { QueryObserverResult, replaceEqualDeep } from '@tanstack/query-core';

/** What a query shows. After a failed refetch, it has both a value and an error. */
interface View {
  readonly status: 'idle' | 'loading' | 'reloading' | 'resolved' | 'error';
  readonly value?: unknown;
  readonly error?: Error;
}

/** Presents TanStack's result as an Angular resource. */
export function toResource(
  result: Signal<QueryObserverResult | undefined>,
  select: Signal<((data: unknown) => unknown) | undefined>,
): Resource<unknown> {
  const data = computed(() => result()?.data);
  const selected = computed(
    () => (data() === undefined || !select() ? data() : select()?.(data())),
    {
      equal: (a, b) => replaceEqualDeep(a, b) === a,
    },
  );
  const view = computed((): View => {
    try {
      const current = result();
      if (!current) return { status: 'idle' };
      const error = current.error === null ? undefined : toError(current.error);
      return { status: statusOf(current), value: selected(), error };
    } catch (error) {
      return { status: 'error', error: toError(error) };
    }
  });
  const status = computed(() => view().status);
  const error = computed(() => view().error, { equal: sameError });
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
    hasValue: () => hasValue(),
  } as Resource<unknown>;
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

function sameError(a: Error | undefined, b: Error | undefined): boolean {
  return a === b || (!!a?.cause && a.cause === b?.cause);
}
