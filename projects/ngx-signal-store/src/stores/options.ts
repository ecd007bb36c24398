import { InjectionToken } from '@angular/core';
import type { Root } from '../core/root';
import type { InjectorOptions } from '../utils/lifetime';
import type { PersistOptions } from './persist-options';
import type { PluginHooks } from './plugin';

/** The options that `provideSignalStore` can set for all stores, and a store can override. */
export interface SharedOptions<S, Store> {
  /** Compares whole states. A write that gives an equal state changes nothing. Default: `Object.is`. */
  equal?(a: S, b: S): boolean;
  /** Makes changing state in place throw. Default: on in dev mode. Never on in production. */
  guard?: boolean;
  /** Plugins that see each change. Global plugins run before a store's own. */
  plugins?: readonly PluginHooks<S, Store>[];
}

/** The options of one store. `Store` is the type that its plugins are given. */
export interface OptionsOf<S = unknown, Store = object>
  extends SharedOptions<S, Store>, InjectorOptions {
  /** The name in DevTools, in errors and in the storage key. Default: the class name. */
  name?: string;
  /** Top-level keys whose values are merged and undone whole, not part by part. */
  atomic?: readonly (unknown extends S ? PropertyKey : keyof S)[];
  /** `false` keeps the store out of DevTools. */
  devtools?: boolean;
  /** Saves the store. `true` takes the global defaults. */
  persist?: boolean | 'local' | 'session' | PersistOptions<S>;
  /** Makes logout leave the store and its saved data alone, as for a theme or a language. */
  keepOnLogout?: boolean;
  /** Sends the server's state to the browser inside the HTML. */
  transfer?: boolean;
}

/** What a store class holds: anything, an object whose keys are written one by one, or a list. */
export type Shape = 'value' | 'object' | 'array';

/** What the providers give each root store. Stores know their features only through it. */
export interface Setup {
  readonly defaults?: SharedOptions<unknown, object>;
  /** Absent in an app that saves no store. */
  readonly saving?: object;
  attach(root: Root, options: OptionsOf, shape: Shape): void;
}

/** Absent in an app without any of the providers. */
export const SETUP = /* @__PURE__ */ new InjectionToken<Setup>('setup');
