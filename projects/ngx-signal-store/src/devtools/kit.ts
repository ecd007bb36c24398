import { decode, encode } from '../codec/codec';
import { actionOf } from '../core/change';
import { changes } from '../core/commit';
import { getKey, isPlain, kindOf, merge } from '../core/objects';
import { approve, dispatch, propose } from '../core/write';
import { entriesOf } from '../replay/journal';
import { patch, share } from '../replay/patch';
import { methodName } from './method-name';
import { travel } from './travel';

/**
 * What the lazy chunk needs from the rest. It is handed over, not imported, because bundlers keep
 * all that a lazy chunk imports in the initial one, even in an app that never loads it.
 */
export const KIT = {
  actionOf,
  approve,
  changes,
  decode,
  dispatch,
  encode,
  entriesOf,
  getKey,
  isPlain,
  kindOf,
  merge,
  methodName,
  patch,
  propose,
  share,
  travel,
};

/** The type of `KIT`. */
export type Kit = typeof KIT;
