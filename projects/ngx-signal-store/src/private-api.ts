// What the other entry points of this package share with this one. It is not public API.
export { decode as ɵdecode, encode as ɵencode } from './codec/codec';
export { encodeState as ɵencodeState } from './codec/encode-state';
export { Row as ɵRow } from './collections/row';
export { RowIndex as ɵRowIndex } from './diff/row-index';
export { context as ɵcontext } from './core/context';
export { editsOf as ɵeditsOf } from './core/edits';
export { CAUSES as ɵCAUSES } from './core/cause';
export { enqueue as ɵenqueue } from './core/delivery';
export { writeAs as ɵwriteAs } from './core/observe-writes';
export { addHooks as ɵaddHooks, type Commit as ɵCommit } from './core/root';
export type { Write as ɵWrite, WriteSet as ɵWriteSet } from './core/write';
export { apply as ɵapply } from './diff/apply';
export { diff as ɵdiff, type Diff as ɵDiff } from './diff/diff';
export {
  ABSENT as ɵABSENT,
  assemble as ɵassemble,
  defaultId as ɵdefaultId,
  isId as ɵisId,
  partsOf as ɵpartsOf,
  POSITION as ɵPOSITION,
  sameParts as ɵsameParts,
} from './diff/parts';
export { rebase as ɵrebase } from './diff/rebase';
export { type Rules as ɵRules, rulesOf as ɵrulesOf } from './diff/rules';
export { share as ɵshare } from './diff/share';
export { epochOf as ɵepochOf, onEpochEnd as ɵonEpochEnd } from './logout/epoch';
export { checkKeys as ɵcheckKeys, LOGOUTS as ɵLOGOUTS } from './logout/logouts';
export { savedParts as ɵsavedParts } from './persistence/persistence-of';
export { layersOf as ɵlayersOf } from './pending/pending-writes';
export { selectionOf as ɵselectionOf, type Selection as ɵSelection } from './diff/selection';
export { sorted as ɵsorted } from './diff/sorted';
export { spliced as ɵspliced } from './diff/splices';
export { readPath as ɵreadPath } from './diff/read-path';
export { Cursor as ɵCursor } from './pending/cursor';
export { Scope as ɵScope } from './places/scope';
export { listSignal as ɵlistSignal } from './places/list-signal';
export { pathOf as ɵpathOf, type Place as ɵPlace } from './places/place';
export { placeOf as ɵplaceOf } from './places/target';
export { bisect as ɵbisect, sameItems as ɵsameItems } from './utils/arrays';
export { attempt as ɵattempt } from './utils/attempt';
export { report as ɵreport } from './utils/report';
export {
  findInjector as ɵfindInjector,
  lifetimeOf as ɵlifetimeOf,
  register as ɵregister,
  requireInjector as ɵrequireInjector,
} from './utils/lifetime';
export {
  isPlain as ɵisPlain,
  isRecord as ɵisRecord,
  kindOf as ɵkindOf,
  MAX_DEPTH as ɵMAX_DEPTH,
  merge as ɵmerge,
} from './utils/objects';
export { uniqueName as ɵuniqueName } from './utils/unique-name';
