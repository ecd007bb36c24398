import { decode, encode } from '../codec/codec';
import { CAUSES } from '../core/cause';
import { deliverAfter } from '../core/delivery';
import { announceCause, announceRun, approve, dispatch, propose, record } from '../core/dispatch';
import { changes } from '../core/root';
import { rebase } from '../diff/rebase';
import { share } from '../diff/share';
import { rerun } from '../pending/replay';
import { actionOf, originOf } from '../places/change';
import { methodName } from '../places/method-name';
import { getKey, isPlain, kindOf, merge } from '../utils/objects';
import { uniqueName } from '../utils/unique-name';
import { travel } from './travel';

/**
 * What the lazy chunk needs from the rest. It is handed over, not imported, because bundlers keep
 * all that a lazy chunk imports in the initial one, even in an app that never loads it.
 */
export const LIBRARY = {
  CAUSES,
  actionOf,
  announceCause,
  announceRun,
  approve,
  changes,
  decode,
  deliverAfter,
  dispatch,
  encode,
  rerun,
  getKey,
  isPlain,
  kindOf,
  merge,
  methodName,
  originOf,
  rebase,
  record,
  propose,
  share,
  travel,
  uniqueName,
};

/** The type of `LIBRARY`. */
export type Library = typeof LIBRARY;
