// What the other entry points of this package share with this one. It is not public API.
export { asOutsideData as ɵasOutsideData } from './pending/outside';
export { attempt as ɵattempt } from './utils/attempt';
export { findInjector as ɵfindInjector } from './utils/lifetime';
export {
  isPlain as ɵisPlain,
  isRecord as ɵisRecord,
  kindOf as ɵkindOf,
  merge as ɵmerge,
} from './utils/objects';
export { uniqueName as ɵuniqueName } from './utils/unique-name';
