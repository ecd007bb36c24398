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
  try {
    return options?.injector ?? inject(Injector);
  } catch {
    // Angular has no public way to ask whether this is an injection context.
    return undefined;
  }
}

/** Like `findInjector`, for what cannot do without one. */
export function requireInjector(name: string, options?: InjectorOptions): Injector {
  const injector = findInjector(options);
  if (injector) return injector;
  const advice = 'Create it in an injection context, or pass { injector }.';
  throw new SignalStoreError('no-injector', name, advice);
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
export function lifeOf(injector: Injector | undefined, parent?: Subscription): Life {
  const life = new Life();
  // A destroyed injector throws on a lookup, on registering and on unregistering.
  const gone = (injector as EnvironmentInjector | undefined)?.destroyed;
  const destroyRef = gone ? null : injector?.get(DestroyRef, null);
  if (gone || destroyRef?.destroyed) life.unsubscribe();
  else if (destroyRef) {
    const unregister = destroyRef.onDestroy(() => life.unsubscribe());
    life.add(() => destroyRef.destroyed || unregister());
  }
  parent?.add(life);
  return life;
}
