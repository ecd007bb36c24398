// What the other entry points of this package share with this one. It is not public API.

// A store's place, and the write path.
export { writtenWhole as ɵwrittenWhole } from './core/containers';
export { deliverAfter as ɵdeliverAfter, enqueue as ɵenqueue } from './core/delivery';
export { flushWrites as ɵflushWrites } from './core/flush';
export { addHooks as ɵaddHooks, type Commit as ɵCommit } from './core/root';
export type { Write as ɵWrite } from './core/write';
export { listSignal as ɵlistSignal } from './places/list-signal';
export type { Place as ɵPlace } from './places/place';
export { Scope as ɵScope } from './places/scope';
export { placeOf as ɵplaceOf } from './places/target';

// What is confirmed, sent and saved, and for whom.
export { epochOf as ɵepochOf, onEpochEnd as ɵonEpochEnd } from './logout/epoch';
export { checkKeys as ɵcheckKeys, LOGOUTS as ɵLOGOUTS } from './logout/logouts';
export { clearHistories as ɵclearHistories } from './history/undo-history';
export { Cursor as ɵCursor } from './pending/cursor';
export { trackContainers as ɵtrackContainers } from './pending/track-containers';
export { withdrawCalls as ɵwithdrawCalls } from './pending/withdraw';
export {
  isSwitching as ɵisSwitching,
  savedRoots as ɵsavedRoots,
} from './persistence/engine/saved-root';
export { BARE_SAVING as ɵBARE_SAVING, OwnStore as ɵOwnStore } from './setup/own-store';

// Writes that are shown on top of the state.
export { describeWrites as ɵdescribeWrites } from './core/observe-writes';
export { isSelected as ɵisSelected } from './diff/selection';
export type { Layer as ɵLayer } from './overlay/layer';
export { LAYER_STACK as ɵLAYER_STACK, type LayerStack as ɵLayerStack } from './overlay/layer-stack';
export { OUTBOXES as ɵOUTBOXES } from './overlay/outboxes';

// Server replies.
export { REPLY_CLOCK as ɵREPLY_CLOCK, type ReplyClock as ɵReplyClock } from './replies/clock';
export { type Incoming as ɵIncoming, ReplyWriter as ɵReplyWriter } from './replies/reply-writer';
export { LEDGERS as ɵLEDGERS } from './replies/ledger';
export type { ListTimes as ɵListTimes } from './replies/times';
export * as ɵsplices from './diff/splices';

// Storages.
export { journalStorage as ɵjournalStorage } from './persistence/journal/journal-storage';
export { keyvalStorage as ɵkeyvalStorage } from './storage/idb/keyval';

// Values and their differences.
export * as ɵcodec from './codec/codec';
export { apply as ɵapply } from './diff/apply';
export { diff as ɵdiff, type Diff as ɵDiff } from './diff/diff';
export * as ɵparts from './diff/parts';
export { readPath as ɵreadPath } from './diff/read-path';
export { rebase as ɵrebase } from './diff/rebase';
export { RowIndex as ɵRowIndex } from './diff/row-index';
export { type Rules as ɵRules, rulesOf as ɵrulesOf } from './diff/rules';
export { share as ɵshare } from './diff/share';
export * as ɵstoredEdits from './diff/stored-edit';
export { rearranged as ɵrearranged } from './diff/sorted';

// Helpers.
export { attempt as ɵattempt } from './utils/attempt';
export * as ɵlifetimes from './utils/lifetime';
export * as ɵobjects from './utils/objects';
export { report as ɵreport } from './utils/report';
export { uniqueName as ɵuniqueName } from './utils/unique-name';
