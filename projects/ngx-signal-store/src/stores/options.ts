import { InjectionToken } from '@angular/core';
import type { InjectorOptions } from '../core/lifetime';
import type { PluginHooks } from '../core/plugin';
import type { Root } from '../core/root';
import type { PersistOptions } from '../persistence/options';
import type { ValueStore } from './value-store';

/** Hooks into a store's life and its write path. */
export type StorePlugin<S = unknown> = PluginHooks<S, ValueStore<S>>;

/** The options that `provideSignalStore` can set for all stores, and a store can override. */
export interface SharedOptions<S = unknown> {
  /** Compares whole states. An equal state is no change. Default: `Object.is`. */
  equal?(a: S, b: S): boolean;
  /** Makes changing state in place throw. Default: on in dev mode. Never on in production. */
  guard?: boolean;
  /** The global ones run first, then the store's. */
  plugins?: readonly StorePlugin<S>[];
}

/** The options of one store. */
export interface StoreOptions<S = unknown> extends SharedOptions<S>, InjectorOptions {
  /** The label in DevTools, and the storage key. Default: the class name. */
  name?: string;
  /** `false` keeps the store out of DevTools. */
  devtools?: boolean;
  /** Saves the store. `true` takes the global defaults. */
  persist?: boolean | 'local' | 'session' | PersistOptions<S>;
  /** Sends the server's state to the browser inside the HTML. */
  transfer?: boolean;
}

/** What a store class holds: anything, an object whose keys are written one by one, or a list. */
export type Shape = 'value' | 'object' | 'array';

/** What `provideSignalStore` gives each root store. Stores know their features only through it. */
export interface Setup {
  readonly defaults: SharedOptions;
  /** The app's `ROOTS`, which saves each new store a lookup. */
  readonly roots: Root[];
  attach(root: Root, options: StoreOptions, shape: Shape): void;
}

/** Absent in an app without `provideSignalStore`. */
export const SETUP = /* @__PURE__ */ new InjectionToken<Setup>('signal store setup');
