/** A row of a list. */
export interface Row {
  id: Id;
  value: number;
}

/** A row's id. */
export type Id = string | number;

/** A state of numbers under keys. */
export type Flat = Record<string, number>;

/** A state with ten numbers four levels down. */
export interface Deep {
  a: { b: { c: Flat } };
}

/** A flat store. */
export interface Keys {
  select(key: string): () => number;
  set(key: string, value: number): void;
  setState(changes: Flat): void;
}

/** A list with a selector for each row. */
export interface List {
  ids: () => readonly Id[];
  select(id: Id): () => Row | undefined;
  update(id: Id, value: number): void;
  upsert(row: Row): void;
  add(row: Row): void;
  remove(id: Id): void;
  /** Missing if the library's tables have no order. */
  move?(id: Id, index: number): void;
  setAll(rows: Row[]): void;
}

/** A list with a view of the rows whose value is at least `FLOOR`, the largest first. */
export interface Table {
  update(id: Id, value: number): void;
  /** The first `PAGE` rows of the view. */
  top(): readonly Row[];
  /** The sum of all values in the view. */
  total(): number;
}

/** See `Table`. Values are below a million, so half of the rows are in the view. */
export const FLOOR = 500_000;

/** See `Table`. */
export const PAGE = 50;

/** One library. Each method makes a store, and is called in an injection context. */
export interface Contender {
  /** Does first what an app does once for a kind of store, such as defining its class. */
  keys?(initial: Flat): () => Keys;
  deep?(initial: Deep): Pick<Keys, 'select' | 'set'>;
  list(rows: Row[]): List;
  table?(rows: Row[]): Table;
  /** A plain array, whose rows a template passes on as inputs. */
  array?(rows: Row[]): { rows: () => Row[]; update(id: Id, value: number): void };
  /** A store that is saved in local storage. */
  persisted?(initial: { n: number; rows: Row[] }): { set(n: number): void };
}
