import type { StateStorage } from '../../storage/storage';
import { getKey } from '../../utils/objects';
import { ownMediums } from '../engine/medium';
import { seal } from '../format/envelope';
import { replay } from './entries';
import { Journal, journals } from './journal';
import { JournalMedium } from './journal-medium';
import { allHeads, find, Found } from './records';

/** A journal as a storage. A store that is given this very object appends to it, and all others store whole texts. */
export function journalStorage(database?: string): StateStorage {
  const journal = new Journal(database);
  const read = async (key: string): Promise<Found> => find(await journal.begin('readonly'), key);
  const storage: StateStorage = {
    async getItem(key) {
      let found = await read(key);
      if (!found.head && (await journal.takeOver(key))) found = await read(key);
      if (!found.head?.base) return null;
      const snapshot = getKey(found.records[0], 'snapshot');
      if (found.head.last === found.head.base && typeof snapshot === 'string') return snapshot;
      return seal(key, replay(key, found, { version: Infinity }).saved, {});
    },
    setItem: (key, text) => journal.put(key, text),
    removeItem: (key) => journal.erase(Date.now(), key),
    async keys() {
      const heads = await allHeads(await journal.begin('readonly'));
      return [...heads.keys()].filter((key) => heads.get(key)?.base);
    },
    shared: true,
    id: `journal ${journal.database}`,
  };
  journals.set(storage, journal);
  ownMediums.set(storage, JournalMedium);
  return storage;
}
