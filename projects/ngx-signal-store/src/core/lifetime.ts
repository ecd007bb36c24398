import { DestroyRef, EnvironmentInjector, inject, Injector } from '@angular/core';
import { Subscription } from 'rxjs';
import { SignalStoreError } from './errors';

/** For calls made outside an injection context. */
export interface InjectorOptions {
  /** Whose destruction ends it. Default: the injection context of the call. */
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
    'Create it in an injection context, or pass { injector }.',
  );
}

/** What ends with a store or a feature. */
export class Life extends Subscription {
  /** Unlike `closed`, this is false while the teardowns run, so that they can still write. */
  over = false;

  override unsubscribe(): void {
    super.unsubscribe();
    this.over = true;
  }
}

/** A life that ends with the injector or with `parent`, whichever goes first. */
export function lifeOf(injector: Injector, parent?: Subscription): Life {
  const life = new Life();
  // A destroyed injector throws on a lookup, on registering and on unregistering.
  const destroyRef = (injector as EnvironmentInjector).destroyed
    ? (injector as Injector & DestroyRef)
    : injector.get(DestroyRef, null);
  if (destroyRef?.destroyed) life.unsubscribe();
  else if (destroyRef) {
    const unregister = destroyRef.onDestroy(() => life.unsubscribe());
    life.add(() => destroyRef.destroyed || unregister());
  }
  parent?.add(life);
  return life;
}

/** Keeps an item in a set until `life` ends or, without one, for good. */
export function enlist<T>(set: Set<T> | null | undefined, item: T, life?: Subscription): void {
  set?.add(item);
  life?.add(() => set?.delete(item));
}
