import { DestroyRef, EnvironmentInjector, inject, Injector } from '@angular/core';
import { Subscription } from 'rxjs';
import { SignalStoreError } from './errors';

/** The option for a call that is made outside an injection context. */
export interface InjectorOptions {
  /** What the call creates is destroyed with this injector. Default: the current injection context. */
  injector?: Injector;
}

/** The given injector, else that of the injection context, if there is one. */
export function findInjector(options?: InjectorOptions): Injector | undefined {
  if (options?.injector) return options.injector;
  try {
    // An environment injector is its own `DestroyRef`, and is found much sooner under that name.
    const destroyRef = inject(DestroyRef);
    return destroyRef instanceof EnvironmentInjector ? destroyRef : inject(Injector);
  } catch {
    // Angular has no public way to ask whether this is an injection context.
    return undefined;
  }
}

/** Like `findInjector`, for what cannot do without one. */
export function requireInjector(name: string, options?: InjectorOptions): Injector {
  const injector = findInjector(options);
  if (injector) return injector;
  throw new SignalStoreError(
    'no-injector',
    name,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'There is no injection context. Make this call in a field or a constructor, or pass { injector }.',
  );
}

/** What ends with a store or a feature. */
export class Lifetime extends Subscription {
  /** Unlike `closed`, this is not set while the teardowns run, so that they can still write. */
  ended?: boolean;

  override unsubscribe(): void {
    super.unsubscribe();
    this.ended = true;
  }
}

/** A lifetime that ends with the injector or with `parent`, whichever goes first. */
export function lifetimeOf(injector: Injector, parent?: Subscription): Lifetime {
  const lifetime = new Lifetime();
  // A destroyed injector throws on a lookup, on registering and on unregistering.
  const destroyRef = (injector as EnvironmentInjector).destroyed
    ? (injector as Injector & DestroyRef)
    : injector.get(DestroyRef, null);
  if (destroyRef?.destroyed) lifetime.unsubscribe();
  else if (destroyRef) {
    const unregister = destroyRef.onDestroy(() => lifetime.unsubscribe());
    lifetime.add(() => destroyRef.destroyed || unregister());
  }
  parent?.add(lifetime);
  return lifetime;
}

/** Keeps an item in a set until `lifetime` ends or, without one, for good. */
export function register<T>(
  set: Set<T> | null | undefined,
  item: T,
  lifetime?: Subscription,
): void {
  set?.add(item);
  lifetime?.add(() => set?.delete(item));
}
