import type { StateStorage } from '../storage/storage';

/** Turns state into text and back. You can pass `devalue` or `superjson` directly. */
export interface Serializer {
  stringify(state: unknown): string;
  parse(text: string): unknown;
}

/** The part of Standard Schema that a store uses. Zod and Valibot schemas implement it. */
export interface StateSchema {
  readonly '~standard': {
    readonly validate: (value: unknown) => SchemaResult | Promise<SchemaResult>;
  };
}

/** The result of a `StateSchema`, which has either its output or its issues. */
export interface SchemaResult {
  readonly value?: unknown;
  readonly issues?: readonly { readonly message: string }[];
}

/** Turns the state of one version into that of the next. Give the parameter the old type. */
export type Migration = { migrate(saved: unknown): unknown }['migrate'];

/** The persistence options that `provideSignalStore` can set for all stores. */
export interface SharedPersistOptions {
  /** Where the state is saved. Default: `'local'`. */
  storage?: 'local' | 'session' | StateStorage;
  /** Turns the state into text. Default: JSON, with tags for what JSON would lose. */
  serializer?: Serializer;
  /** How many milliseconds must pass without a write before a save. By default, writes made in the same tick are saved together. */
  debounce?: number;
  /** With `debounce`, the longest that a write waits while more writes keep coming. Default: five times `debounce`. */
  maxWait?: number;
  /** How many milliseconds saved data stays valid. By default, it never expires. */
  maxAge?: number;
  /** Whether to follow other tabs. Default: on if they share the storage. */
  sync?: boolean;
  /** `false` keeps optimistic writes out of storage and other tabs until they succeed. Default: `true`. */
  optimistic?: boolean;
  /** `'after-render'` makes the first render match server-rendered HTML. Default: `'now'`. */
  restore?: 'now' | 'after-render';
}

/** Where other code has saved a store's data. That data is read, but never changed. */
export interface ImportSource {
  key: string;
  /** Default: `'local'`. */
  storage?: 'local' | 'session' | StateStorage;
  /** Turns the text into state of version 0. Return `undefined` if there is nothing to import. Default: `JSON.parse`. */
  read?(text: string): unknown;
}

/** A path of keys through the objects in a `T`. Keys below the fifth are not checked. */
export type SavedPath<T, Above extends unknown[] = []> = Above['length'] extends 5
  ? readonly PropertyKey[]
  : T extends readonly unknown[] | Date | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
    ? never
    : T extends object
      ? {
          [K in keyof T]-?: readonly [K] | readonly [K, ...SavedPath<T[K], [...Above, K]>];
        }[keyof T]
      : never;

/** How one store is saved. */
export interface PersistOptions<S = unknown> extends SharedPersistOptions {
  /**
   * The storage key. Default: `signal-store:<name>`. A function may read signals. When its result
   * changes, the store restarts and loads the new key. While it returns no key, nothing is saved.
   */
  key?: string | (() => string | null | undefined);
  /** The only keys or paths that are saved. */
  pick?: readonly (keyof S | SavedPath<S>)[];
  /** The keys or paths that are not saved. */
  omit?: readonly (keyof S | SavedPath<S>)[];
  /** Data that other code has saved. It is imported once, if the store has no saved data yet. */
  importFrom?: ImportSource;
  /** The version of the state's shape. Default: 0. */
  version?: number;
  /** `migrations[n]` turns the state of version n-1 into that of version n. */
  migrations?: Readonly<Record<number, Migration>>;
  /** Checks what was loaded, after migrations and defaults. Its output becomes the state. */
  schema?: StateSchema;
}

/** What a default key starts with. */
export const KEY_PREFIX = 'signal-store:';
