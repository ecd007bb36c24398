// What the other entry points of this package share with this one. It is not public API.
export { decode as ɵdecode } from './codec/codec';
export { encodeState as ɵencodeState } from './codec/encode-state';
export { markWrites as ɵmarkWrites } from './core/dispatch';
export { addHooks as ɵaddHooks, type Commit as ɵCommit } from './core/root';
export type { Write as ɵWrite } from './core/write';
export { ABSENT as ɵABSENT, diff as ɵdiff, type Diff as ɵDiff } from './diff/diff';
export { isId as ɵisId, POSITION as ɵPOSITION } from './diff/parts';
export { rebase as ɵrebase } from './diff/rebase';
export { share as ɵshare } from './diff/share';
export { LOGOUTS as ɵLOGOUTS, restartsSoFar as ɵrestartsSoFar } from './logout/logout';
export { isOptimistic as ɵisOptimistic } from './pending/pending-writes';
export { stepsOf as ɵstepsOf } from './pending/steps';
export { listSignal as ɵlistSignal } from './places/list-signal';
export type { Place as ɵPlace } from './places/place';
export { placeOf as ɵplaceOf } from './places/target';
export { attempt as ɵattempt } from './utils/attempt';
export { report as ɵreport } from './utils/errors';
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
  merge as ɵmerge,
} from './utils/objects';
export { uniqueName as ɵuniqueName } from './utils/unique-name';
