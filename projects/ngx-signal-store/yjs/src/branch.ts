import { ɵobjects, ɵparts, ɵRowIndex, ɵRules, ɵrulesOf } from 'ngx-signal-store';
import { DEFAULTS, Entry, generationOf } from './layout';
import type { Position } from './position';
import type { Tree } from './tree';

/** The parts of a value by key, each with its index. */
type Index = Map<unknown, { value: unknown; at: number }>;

/** What all branches of one document share. */
export interface Context {
  /** The parts of the values that entries lie inside of. */
  readonly indexes: WeakMap<object, Index | undefined>;
  /** Is told of an entry that does not fit where it is. */
  refuse(entry: Entry): void;
}

/** One path of a document: the value that was last written there or above, before the entries inside it. */
export class Branch {
  private constructor(
    readonly context: Context,
    readonly tree: Tree | undefined,
    readonly rules: ɵRules | undefined,
    /** It is `ɵparts.ABSENT` if nothing is there. */
    readonly base: unknown,
    /** The owner of the entries inside it that are in force. */
    readonly owner: string,
    /** The entry in force at this very path, if there is one. */
    readonly entry?: Entry,
    readonly position?: Position,
    /** For a row: whether a value could stand in its place. */
    readonly isSameRow?: (row: unknown) => boolean,
  ) {}

  /** The top of a document. */
  static root(context: Context, tree: Tree, rules: ɵRules, defaults: unknown): Branch {
    const entry = tree.entries.get(DEFAULTS);
    const fits = (value: unknown): boolean => {
      if (rules.byKey && ɵobjects.isRecord(defaults)) return ɵobjects.isRecord(value);
      return rules.idOf && Array.isArray(defaults) ? Array.isArray(value) : value !== ɵparts.ABSENT;
    };
    if (entry && fits(entry.value)) {
      return new Branch(context, tree, rules, entry.value, entry.id ?? DEFAULTS, entry);
    }
    if (entry) context.refuse(entry);
    return new Branch(context, tree, rules, defaults, DEFAULTS);
  }

  /** The parts of `base`, unless it counts as one value. */
  get parts(): Index | undefined {
    const { base, rules } = this;
    const { indexes } = this.context;
    if (typeof base !== 'object' || !base || rules?.atomic) return undefined;
    if (!indexes.has(base)) {
      const parts = ɵparts.partsOf(base, rules);
      indexes.set(
        base,
        parts && new Map([...parts].map(([key, value], at) => [key, { value, at }])),
      );
    }
    return indexes.get(base);
  }

  /** For a list: finds the rows of any version of it. */
  get rows(): ɵRowIndex<unknown, unknown> {
    const holder: Pick<Tree, 'rows'> = this.tree ?? {};
    return this.rules?.rows?.index ?? (holder.rows ??= new ɵRowIndex(ɵparts.defaultId));
  }

  /** The keys that may have a value. */
  keys(): Set<unknown> {
    const keys = new Set([...(this.parts?.keys() ?? []), ...(this.tree?.children?.keys() ?? [])]);
    keys.delete(ɵparts.POSITION);
    return keys;
  }

  child(key: unknown): Branch {
    const tree = this.tree?.children?.get(key);
    const rules = ɵrulesOf(this.rules, key);
    const isSameRow = Array.isArray(this.base)
      ? (row: unknown): boolean => this.#isRow(row, key)
      : undefined;
    let entry = tree?.entries.get(this.owner);
    if (entry && !this.#fits(key, entry.value, rules)) {
      // A created container's id is derived from its place. Another device may have put a container of
      // another kind there, or a list whose ids mean nothing here.
      const isDerived = this.entry && generationOf(this.entry) !== undefined;
      if (!isDerived) this.context.refuse(entry);
      entry = undefined;
    }
    const part = this.parts?.get(key);
    const owner = entry?.id ?? this.owner;
    const moved = tree?.children?.get(ɵparts.POSITION)?.entries.get(owner);
    const position = moved?.at ?? entry?.at ?? (part && [part.at]);
    const { value } = entry ?? part ?? { value: ɵparts.ABSENT };
    return new Branch(this.context, tree, rules, value, owner, entry, position, isSameRow);
  }

  /** Whether a value can be a part of this one without breaking a list or a row's id. */
  #fits(key: unknown, value: unknown, rules: ɵRules | undefined): boolean {
    const { base } = this;
    const part = value === ɵparts.ABSENT ? undefined : value;
    if (rules?.idOf && part !== undefined && part !== null && !Array.isArray(part)) return false;
    if (Array.isArray(base)) return value === ɵparts.ABSENT || this.#isRow(value, key);
    if (!ɵobjects.isRecord(base)) return true;
    return (
      typeof key === 'string' && (this.isSameRow?.(ɵobjects.merge(base, { [key]: part })) ?? true)
    );
  }

  #isRow(row: unknown, key: unknown): boolean {
    const idOf = this.rules?.idOf;
    if (idOf) return idOf(row) === key;
    // An `EntityStore` with an `id` option may not be mounted here. Then the key alone identifies its rows.
    const id = ɵparts.defaultId(row);
    return ɵparts.isId(id) ? id === key : ɵobjects.isRecord(row);
  }
}
