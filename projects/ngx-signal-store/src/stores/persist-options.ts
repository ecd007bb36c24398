import type { StateStorage } from '../storage/storage';

/** Turns state into text and back. `devalue` and `superjson` fit as they are. */
export interface Serializer {
  stringify(state: unknown): string;
  parse(text: string): unknown;
}

/** The part of Standard Schema that a store uses. Zod and Valibot schemas fit. */
export interface StateSchema {
  readonly '~standard': {
    readonly validate: (value: unknown) => SchemaResult | Promise<SchemaResult>;
  };
}

/** What a `StateSchema` answers: its output, or what is wrong. */
export interface SchemaResult {
  readonly value?: unknown;
  readonly issues?: readonly { readonly message: string }[];
}

/** Turns the state of one version into that of the next. Give the parameter the old type. */
export type Migration = { migrate(saved: unknown): unknown }['migrate'];

/** The persistence options that `provideSignalStore` can set for all stores. */
export interface SharedPersistOptions {
  /** Default: `'local'`. */
  storage?: 'local' | 'session' | StateStorage;
  /** Default: JSON, with tags for what JSON would lose. */
  serializer?: Serializer;
  /** Milliseconds without a write before a save. Default: none, so one save per task. */
  debounce?: number;
  /** Milliseconds after which saved state has expired. Default: never. */
  maxAge?: number;
  /** Whether to follow other tabs. Default: on where they share the storage. */
  sync?: boolean;
  /** `false` keeps optimistic writes out of storage and other tabs until they succeed. Default: `true`. */
  optimistic?: boolean;
  /** `'after-render'` makes the first render match server-rendered HTML. Default: `'now'`. */
  restore?: 'now' | 'after-render';
}

/** How one store is saved. */
export interface PersistOptions<S = unknown> extends SharedPersistOptions {
  /** Default: `signal-store:<name>`. */
  key?: string;
  /** The only top-level keys that are saved. */
  pick?: readonly (keyof S)[];
  /** The top-level keys that are not saved. */
  omit?: readonly (keyof S)[];
  /** The version of the state's shape. Default: 0. */
  version?: number;
  /** `migrations[n]` turns version n-1 into n. */
  migrations?: Readonly<Record<number, Migration>>;
  /** Checks what was loaded, after migrations and defaults. Its output becomes the state. */
  schema?: StateSchema;
}

/** What a default key starts with. */
export const KEY_PREFIX = 'signal-store:';
