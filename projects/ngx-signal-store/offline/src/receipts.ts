import { EntityId, ɵepochOf, ɵisSwitching, ɵOwnStore, ɵPlace, ɵsavedRoots } from 'ngx-signal-store';
import type { SavedCall } from './format';

/** A store that holds its own state. */
export type Root = ɵPlace['root'];

type Holder = Pick<
  NonNullable<NonNullable<ReturnType<typeof ɵsavedRoots.get>>['inUse']>,
  'receipts'
>;

/** For how many writers a store remembers its calls. */
const MAX_WRITERS = 16;

/** The receipts of the stores that are not saved, by their epoch. */
const unsaved = /* @__PURE__ */ new WeakMap<object, Holder>();

/** Whether the state of a store includes the writes of a call. A writer's calls succeed in order. */
export function includes(root: Root, { writer, number }: SavedCall): boolean {
  return (holderOf(root).receipts?.[writer]?.[0] ?? 0) >= number;
}

/** Takes note that it does from now on. The store saves that together with its state. */
export function addReceipt(
  root: Root,
  { writer, number, draftId }: SavedCall,
  realId?: EntityId,
): void {
  const holder = holderOf(root);
  const others = Object.entries(holder.receipts ?? {})
    .filter(([other]) => other !== writer)
    .sort(([, [a]], [, [b]]) => a - b)
    .slice(1 - MAX_WRITERS);
  const receipt =
    draftId === undefined ? ([number] as const) : ([number, draftId, realId] as const);
  holder.receipts = { ...Object.fromEntries(others), [writer]: receipt };
}

/** The draft id that a call has replaced and the real one, if a store's receipt has them. */
export function idsIn(root: Root, { writer, number }: SavedCall): [string, EntityId] | undefined {
  const [last, draftId, realId] = holderOf(root).receipts?.[writer] ?? [];
  return last === number && draftId !== undefined ? [draftId, realId as EntityId] : undefined;
}

/** Whether a store is none of the app's, or is about to move to another user's key. */
export function isOffLimits(root: Root): boolean {
  return root.store instanceof ɵOwnStore || ɵisSwitching(root);
}

function holderOf(root: Root): Holder {
  const saved = ɵsavedRoots.get(root)?.inUse;
  if (saved) return saved;
  const epoch = ɵepochOf(root);
  return unsaved.get(epoch) ?? (unsaved.set(epoch, {}).get(epoch) as Holder);
}
