import { computed, Resource, WritableResource } from '@angular/core';
import type { Subscription } from 'rxjs';
import type { Root } from '../core/root';
import { LOGOUTS } from '../logout/logouts';
import { attempt } from '../utils/attempt';
import { register } from '../utils/lifetime';

/**
 * Gives a tracked function that reads a resource's value in a box, or throws its error. It gives
 * nothing while the resource shows its default, nor for a load that was under way when `root` was logged out.
 */
export function loadedValues<T>(
  resource: Resource<T>,
  lifetime: Subscription,
  root?: Root,
): () => { value: T } | undefined {
  const boxed = computed(() => ({ value: resource.value() }));
  /**
   * Whether the resource was loading at the last read. A load that was asked for since then has not
   * begun.
   */
  let loading = false;
  /** The reply that was requested for the last user, or `true` while that is still to come. */
  let dropped: unknown;

  function read(): { value: T } | undefined {
    const status = resource.status();
    loading = resource.isLoading();
    // While it reloads after a failure, a resource shows its default.
    const loaded = status !== 'idle' && status !== 'loading' && !(loading && resource.error());
    const box = loaded && resource.hasValue() ? boxed() : undefined;
    if (dropped === true && !loading) dropped = box;
    if (status === 'error') throw resource.error();
    return box === dropped ? undefined : box;
  }

  function dropLoad(_: unknown, roots: readonly unknown[]): void {
    if (!loading || !roots.includes(root)) return;
    dropped = true;
    // Setting a value aborts the load. Otherwise its reply could not be told from the next user's.
    attempt(() => (resource as Partial<WritableResource<T>>).set?.(resource.value()));
    attempt(read);
  }

  register(root?.injector.get(LOGOUTS, null)?.hooks, dropLoad, lifetime);
  return read;
}
