import { inject, InjectionToken, Injector } from '@angular/core';
import { LOGOUTS } from '../../logout/logouts';
import type { StateStorage } from '../../storage/storage';
import { run } from '../../utils/job';
import { LIVE_STORES } from '../engine/live-stores';
import type { Persister } from '../engine/persister';
import { removeUpTo, removeWithCopies } from '../format/set-aside';
import { ERASURES } from './erasures';
import { reportUncleared } from './sweep';

/** A key that a store has let go of, because it was destroyed or has moved to another. */
export interface FormerKey {
  readonly storage: StateStorage;
  /** Whether a logout removes it. */
  readonly erased: boolean;
  /** Whether it is remembered after its last save. */
  readonly remembered: boolean;
  /** Until the last save is over. */
  saving?: { persister: Persister; lastSave: Promise<void> };
}

/** The former keys of one app. */
class FormerKeys {
  readonly #keys = new Map<string, FormerKey>();

  constructor(app: Injector) {
    app.get(LOGOUTS).hooks.add((logout) => {
      const { work, sharedOnly, remote, time } = logout;
      const live = new Set([...app.get(LIVE_STORES)].map(({ key }) => key));
      for (const [key, { storage, erased, saving }] of this.#keys) {
        if (!erased || (sharedOnly && !storage.shared)) continue;
        if (!saving && live.has(key)) continue;
        if (!saving) this.#keys.delete(key);
        // The removal must wait for the last save, or that would bring the data back.
        const removal = saving
          ? saving.persister.clear(logout)
          : run(remote ? removeUpTo(storage, key, time) : removeWithCopies(storage, key)).catch(
              (cause) => reportUncleared(app, cause),
            );
        work.push(app.get(ERASURES).during(key, time, removal));
      }
    });
  }

  add(key: string, former: FormerKey): void {
    this.#keys.set(key, former);
    void former.saving?.lastSave.then(() => {
      former.saving = undefined;
      if (!former.remembered && this.#keys.get(key) === former) this.#keys.delete(key);
    });
  }
}

/** The keys that the stores of one app have let go of. */
export const FORMER_KEYS = /* @__PURE__ */ new InjectionToken<FormerKeys>('former keys', {
  factory: () => new FormerKeys(inject(Injector)),
});
