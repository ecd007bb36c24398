import fc from 'fast-check';

/** The actions that each feature adds to a run. */
const KINDS = {
  edits: ['edit', 'edit', 'clash', 'add', 'add', 'remove', 'move'],
  undo: ['undo', 'undo', 'redo'],
  calls: ['try edit', 'try add', 'try add', 'try remove', 'succeed', 'fail', 'fail'],
  replies: ['request', 'reply'],
  batches: ['batch', 'failed batch'],
  missingKeys: ['prefer', 'prefer', 'try prefer', 'drop'],
  faults: ['throw', 'reject', 'hang', 'heal', 'heal', 'flush', 'flush'],
  closing: ['close', 'flush'],
  hiding: ['hide', 'hide'],
  recreation: ['recreate'],
  switches: ['switch', 'switch in a batch'],
  logouts: ['logout'],
} as const;

export type Kind = (typeof KINDS)[keyof typeof KINDS][number];

/** What a user does in one tab, and then which lanes of the network move. */
export interface Action {
  tab: number;
  kind: Kind;
  row: number;
  index: number;
  then: number[];
}

/** The features of one run, and what happens in it. */
export interface Case {
  /** What the tabs share their state through. */
  medium: 'cached' | 'slow' | 'journal' | 'yjs';
  /** How much the entries of a journal may weigh. Each weighs about 700. */
  room: number;
  /** Where the list is. A nested one is in a row of another list. */
  shape: 'root' | 'key' | 'missing' | 'nested';
  tabs: number;
  sorted: boolean;
  /** Whether the list has an `id` option. */
  customIds: boolean;
  /** Whether a journal's store has an asynchronous schema, which accepts everything. */
  schema: boolean;
  /** The `optimistic` option of a saved store. */
  savesCalls: boolean;
  debounced: boolean;
  actions: Action[];
}

const features = fc.subarray(Object.keys(KINDS).slice(1) as (keyof typeof KINDS)[]);
const action = fc.record({
  tab: fc.nat(3),
  kind: fc.nat(999),
  row: fc.nat(20),
  index: fc.nat(8),
  then: fc.array(fc.nat(30), { maxLength: 12, size: 'max' }),
});

/** Each case picks its features, and then its actions from those. */
export const CASES: fc.Arbitrary<Case> = fc
  .record({
    medium: fc.constantFrom<Case['medium']>('cached', 'slow', 'journal', 'yjs'),
    room: fc.constantFrom(Infinity, 1, 2000),
    shape: fc.constantFrom<Case['shape']>('root', 'key', 'missing', 'nested'),
    tabs: fc.integer({ min: 1, max: 4 }),
    sorted: fc.boolean(),
    savesCalls: fc.boolean(),
    debounced: fc.boolean(),
    features,
    actions: fc.array(action, { maxLength: 35, size: 'max' }),
    customIds: fc.boolean(),
    schema: fc.constantFrom(false, false, true),
  })
  .map(({ features, actions, ...rest }) => {
    const kinds = ['edits' as const, ...features].flatMap((feature) => KINDS[feature]);
    return {
      ...rest,
      actions: actions.map((each) => ({ ...each, kind: kinds[each.kind % kinds.length] })),
    };
  });
