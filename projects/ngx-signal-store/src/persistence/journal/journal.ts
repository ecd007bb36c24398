import {
  Address,
  begin,
  commit,
  databaseNames,
  exists,
  hasDatabase,
  resultOf,
} from '../../storage/idb/database';
import { KEYVAL, keyvalStorage } from '../../storage/idb/keyval';
import { StateStorage, webStorage } from '../../storage/storage';
import { KEY_PREFIX } from '../../stores/persist-options';
import { attempt } from '../../utils/attempt';
import { broadcast } from '../../utils/channel';
import { run } from '../../utils/job';
import { headOf } from '../format/envelope';
import { removeWithCopies, withoutCopySuffix } from '../format/set-aside';
import { removeNotes } from './notes';
import { allHeads, LastLogout, locate, LOGOUT, Position, remove, write } from './records';

/** The default database. An empty one named `<this>:<name>` tells logout of any other. */
const DEFAULT = 'signal-store-journal';

/** A logout, as a journal needs to know it. */
export interface Sweep {
  readonly allTabs?: boolean;
  /** Whether it may be older than the journal's last. */
  readonly late?: boolean;
  /** Whether a key belongs to a live store with `keepOnLogout`. */
  keeps(key: string): boolean;
}

/** The journal behind each storage that is one. */
export const journals = /* @__PURE__ */ new WeakMap<object, Journal>();

/** One database of snapshots and entries. */
export class Journal {
  readonly #address: Address;
  #listed: boolean;

  constructor(readonly database = DEFAULT) {
    this.#address = { database, store: 'journal' };
    this.#listed = database === DEFAULT;
  }

  /** The names of the journals that this origin has. */
  static async names(): Promise<string[]> {
    const all = await databaseNames(DEFAULT);
    return all.filter((name) => name === DEFAULT || all.includes(`${DEFAULT}:${name}`));
  }

  /** Starts a transaction. */
  begin(mode: IDBTransactionMode): Promise<IDBObjectStore> {
    if (mode === 'readwrite' && !this.#listed) {
      void resultOf(indexedDB.open(`${DEFAULT}:${this.database}`)).then(
        (db) => db.close(),
        () => (this.#listed = false),
      );
      this.#listed = true;
    }
    return begin(this.#address, mode);
  }

  /** The channel on which a change of a key is announced. */
  channelOf(key: string): string {
    return `signal-store journal ${JSON.stringify([this.database, key])}`;
  }

  /** Stores a text whole, unless `allowed` says otherwise. */
  async put(key: string, text: string, allowed?: (position: Position) => boolean): Promise<void> {
    const objects = await this.begin('readwrite');
    const position = await locate(objects, key);
    if (allowed && !allowed(position)) return;
    const { keep, clock } = headOf(text) ?? {};
    await write(objects, key, position, {
      savedAt: clock?.savedAt ?? 0,
      keep,
      snapshot: () => text,
    });
    broadcast(this.channelOf(key), '');
  }

  /** Copies what another storage has under a key that the journal has never held. Tells whether there is any. */
  async takeOver(key: string): Promise<boolean> {
    for (const source of await sources()) {
      const text = await source.getItem(key);
      if (typeof text !== 'string') continue;
      const { keep, clock } = headOf(text) ?? {};
      const isLoggedOut = (time = 0): boolean =>
        key.startsWith(KEY_PREFIX) && !keep && !!clock && clock.savedAt <= time;
      await this.put(key, text, ({ head, logout }) => !head && !isLoggedOut(logout?.time));
      return true;
    }
    return false;
  }

  /**
   * Removes a key with its copies, and at a logout every default key too. Whoever comes first does
   * that for all, so nobody erases what the next user has saved.
   */
  async erase(time: number, key?: string, sweep?: Sweep): Promise<void> {
    const objects = await this.begin('readwrite');
    const last: LastLogout | undefined = await resultOf(objects.get(LOGOUT));
    const isFirst = sweep && last?.time !== time && !(sweep.late && last && last.time > time);
    const logout = isFirst ? { time, allTabs: sweep.allTabs } : last;
    const heads = await allHeads(objects);
    const isErased = (owner: string): boolean =>
      owner === key
        ? !sweep || heads.get(key)?.logout !== logout?.time
        : !!isFirst &&
          owner.startsWith(KEY_PREFIX) &&
          !heads.get(owner)?.keep &&
          !sweep.keeps(owner);
    const erased = [...new Set(heads.keys()).add(key ?? '')].filter(
      (name) => isErased(withoutCopySuffix(name)) || (name === key && !sweep),
    );
    await commit(objects, () => {
      if (isFirst) objects.put(logout, LOGOUT);
      for (const name of erased) {
        const isCopy = name !== withoutCopySuffix(name);
        remove(objects, name, time, isCopy ? undefined : { head: heads.get(name), logout });
      }
    });
    for (const name of erased) {
      removeNotes(this.database, name, time);
      broadcast(this.channelOf(name), '');
    }
    if (key) for (const source of await sources()) await run(removeWithCopies(source, key));
  }
}

/** The storages that a journal takes over from, in order of preference. */
export async function sources(): Promise<StateStorage[]> {
  const hasKeyval = (await hasDatabase(KEYVAL)) && (await exists(KEYVAL));
  const hasLocal = attempt(() => localStorage);
  return [...(hasKeyval ? [keyvalStorage()] : []), ...(hasLocal ? [webStorage('local')] : [])];
}
