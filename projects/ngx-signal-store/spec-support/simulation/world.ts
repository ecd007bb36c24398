import { Injector } from '@angular/core';
import { batch, persistenceOf, SignalStoreError, StoreRegistry } from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import { Action, Case } from './cases';
import { Documents } from './documents';
import { checkEqual } from './harness';
import { Network, settle } from './network';
import { Oracle, Row } from './oracle';
import { byShared, initialState, keyOf, PREFS, rowsOf, Tab, USERS } from './tab';

/** The tabs of one run, what they share, and the rules that they must keep. */
export class World {
  readonly tabs: Tab[];
  #oracles!: Record<string, Oracle>;
  #documents!: Record<string, Documents>;
  /** Values and ids below this one are from before the last logout. */
  #loggedOutAt = 0;
  readonly #faulty = new Set<Tab>();
  /** Whether a tab has left its key since all were last at rest. */
  #leaving = false;

  /** The last of the `apps` is for a device that joins at the end. */
  constructor(
    readonly run: Case,
    readonly network: Network,
    readonly apps: Injector[],
  ) {
    this.#forget();
    this.tabs = apps.slice(1).map((_, at) => this.#open(at));
    for (const tab of this.tabs) this.#bind(tab);
  }

  get #live() {
    return this.tabs.filter(({ closed }) => !closed);
  }

  /** Does one action, lets the network move, and checks that nothing has reached another user. */
  async step(action: Action, unique: number) {
    const { network, run } = this;
    const { kind, then } = action;
    // A tab that repairs a crossed save waits for its debounce too.
    if (kind === 'drop') for (let round = 0; round < 2; round++) await this.rest();
    const leaves = ['close', 'recreate', 'switch', 'switch in a batch'].includes(kind);
    // A save that two tabs overwrite for each other needs one of them to stay and repair it.
    const needsRest = run.medium !== 'journal' && ((leaves && this.#leaving) || kind === 'logout');
    if (needsRest || kind === 'drop') await this.rest();
    this.#leaving ||= leaves;
    const tab = this.tabs[action.tab % run.tabs];
    network.enter(tab.at);
    if (tab.closed) return;
    await this.#do(tab, action, unique);
    if (run.debounced && then.length % 3 === 1 && !tab.closed) void tab.flush();
    await settle();
    for (const lane of then) await network.step(lane);
    for (const documents of Object.values(this.#documents)) {
      for (const choice of then.slice(0, 4)) {
        if (documents.deliver(choice) && !this.tabs.some((each) => each.isWaiting)) {
          throw new Error('An update was echoed');
        }
      }
    }
    if (run.medium !== 'journal') {
      for (const user of USERS) this.#checkOwner(user, this.#stored(user));
    }
    for (const each of this.#live) this.#checkOwner(each.user(), each.rows);
  }

  /** Ends every fault, and lets all that is under way arrive. Open calls must not keep the tabs busy. */
  async rest() {
    for (const tab of this.tabs) {
      this.network.enter(tab.at);
      this.network.setFault(tab.at);
      if (!tab.closed) void tab.flush();
      await settle();
    }
    this.#faulty.clear();
    this.#leaving = false;
    await this.network.drain();
    for (const tab of this.tabs) tab.failLastSave = undefined;
    for (const documents of Object.values(this.#documents)) documents.drain();
  }

  /** Lets the calls succeed, and checks that everyone agrees and that no edit without a conflict is missing. */
  async finish(errors: unknown[]) {
    await this.rest();
    for (const tab of this.#live) {
      this.network.enter(tab.at);
      tab.finish();
      await settle();
    }
    // A tab that repairs a crossed save waits for its debounce too.
    for (let round = 0; round < (this.run.debounced ? 3 : 1); round++) await this.rest();

    for (const user of USERS) {
      const rows = ['yjs', 'journal'].includes(this.run.medium)
        ? await this.#joinLate(user)
        : this.#stored(user);
      this.#checkOwner(user, rows);
      const tabs = this.#live.filter((tab) => tab.user() === user);
      // A store that is destroyed no longer sorts what it merges into its last save. Whoever reads that does.
      const list = rows
        .filter(({ id }) => id)
        .sort((a, b) => (this.run.sorted ? byShared(a, b) : 0));
      checkEqual([[...list, ...rows.filter(({ id }) => !id)], ...tabs.map((tab) => tab.rows)]);
      this.#oracles[user].check(rows);
      if (tabs.some((tab) => tab.hasKey && persistenceOf(tab.store.root).status() !== 'ready')) {
        throw new Error(`Saving has not resumed after ${errors.at(-1)}`);
      }
    }
    if (localStorage.length) throw new Error(`Left over: ${Object.keys(localStorage)}`);
    const unexpected = (errors as SignalStoreError[]).find(
      ({ code, cause }) => code !== 'storage-failed' || cause instanceof TypeError,
    );
    if (unexpected) throw unexpected;
  }

  async #do(tab: Tab, action: Action, unique: number) {
    const { kind } = action;
    const { network } = this;
    if (kind === 'throw' || kind === 'reject' || kind === 'hang' || kind === 'heal') {
      network.setFault(tab.at, kind === 'heal' ? undefined : kind);
      // A tab stays at risk until it has saved again.
      if (kind === 'heal') return;
      this.#faulty.add(tab);
      tab.failLastSave?.();
    } else if (kind === 'flush') {
      const { unconfirmed, store, isWaiting } = tab;
      const rows = [...unconfirmed];
      const count = tab.changes;
      void tab.flush().then(() => {
        const saved =
          tab.storage && !isWaiting && tab.unconfirmed === unconfirmed && tab.changes === count;
        if (saved && persistenceOf(store.root).status() === 'ready') {
          for (const id of rows) unconfirmed.delete(id);
        }
      });
    } else if (kind === 'close') {
      if (this.run.medium === 'journal') network.pages.dispatch(tab.at, { type: 'pagehide' });
      if (this.run.medium === 'journal') tab.failLastSave?.();
      tab.leave(!tab.storage);
      tab.closed = true;
      network.close(tab.at, action.index % 2 === 0);
    } else if (kind === 'hide') {
      tab.hidden = this.run.medium === 'journal' && !tab.hidden;
      network.pages.dispatch(tab.at, { type: tab.hidden ? 'pagehide' : 'pageshow' });
    } else if (kind === 'recreate') {
      tab.leave(!this.#faulty.has(tab));
      tab.destroy();
      tab.create();
      this.#bind(tab);
    } else if (kind === 'switch' || kind === 'switch in a batch') {
      if (tab.hasKey) this.#switchUser(tab, action, unique);
    } else if (kind === 'logout') await this.#logOut(tab, action, unique);
    else if (kind === 'drop') await this.#dropPrefs(tab);
    else tab.act(action, unique);
  }

  #switchUser(tab: Tab, action: Action, unique: number) {
    const change = () => {
      tab.leave(!this.#faulty.has(tab));
      tab.user.update((user) => USERS[1 - USERS.indexOf(user)]);
    };
    if (action.kind === 'switch' || !tab.storage) {
      change();
      void tab.flush();
    } else {
      batch(() => {
        tab.act({ ...action, kind: 'add' }, unique);
        change();
        // This write is what notices the new key.
        const row = { id: unique + 1, user: tab.user() };
        tab.store.list.add(row);
        this.#oracles[row.user].note(tab.at, [], [row]);
        tab.unconfirmed.add(row.id);
      });
    }
    this.#bind(tab);
  }

  /** Removes an object that was created key by key. That is no undo of its creation, so it must go everywhere. */
  async #dropPrefs(tab: Tab) {
    const { object } = tab.store;
    const tabs = this.#live.filter((each) => each.user() === tab.user());
    if (!object || this.tabs.some((each) => each.closed || each.holdsPrefs)) return;
    object.set('prefs', null);
    for (const each of tabs) each.store.history.clear();
    this.#oracles[tab.user()].empty(PREFS);
    await this.rest();
    if (tabs.some((each) => each.store.object?.snapshot().prefs)) {
      throw new Error('A removed object is back');
    }
  }

  async #logOut(tab: Tab, { then }: Action, unique: number) {
    // A tab knows only the keys that it has used itself.
    if (this.#live.length < this.tabs.length && this.run.medium !== 'journal') return;
    this.network.setFault(tab.at);
    for (const each of this.tabs) each.leave(true);
    this.#forget();
    this.#loggedOutAt = unique;
    void tab.app.get(StoreRegistry).restartAll({ allTabs: !tab.storage });
    await settle();
    for (const lane of then) await this.network.step(lane);
    // Tabs that have not heard of it yet save on, if they have a journal.
    await (this.run.medium === 'journal' ? this.rest() : this.network.drain());
    for (const each of this.tabs) this.#bind(each);
  }

  #forget() {
    const each = <T>(create: () => T) => Object.fromEntries(USERS.map((user) => [user, create()]));
    this.#oracles = each(() => new Oracle(rowsOf(initialState(this.run))));
    this.#documents = each(() => new Documents(this.run.tabs));
  }

  #open(at: number) {
    this.network.enter(at);
    const storage = this.run.medium === 'yjs' ? undefined : this.network.storageFor(at);
    return new Tab(at, this.run, this.apps[at], storage, (user) => this.#oracles[user]);
  }

  #bind(tab: Tab) {
    if (!tab.storage) bindYDoc(tab.store.root, this.#documents[tab.user()].docs[tab.at]);
  }

  async #joinLate(user: string) {
    const late = this.#open(this.run.tabs);
    if (late.storage) {
      late.user.set(user);
      void late.flush();
      await settle();
      await this.network.drain();
    } else bindYDoc(late.store.root, this.#documents[user].lateCopy());
    const { rows } = late;
    late.destroy();
    return rows;
  }

  #stored(user: string) {
    return rowsOf(
      JSON.parse(this.network.items.get(keyOf(this.run, user)) ?? '{}').state ??
        initialState(this.run),
    );
  }

  #checkOwner(user: string, rows: Row[]) {
    const isOld = (value: unknown) =>
      typeof value === 'number' && value >= 100 && value < this.#loggedOutAt;
    const stray = rows.find((row) => (row.user ?? user) !== user || Object.values(row).some(isOld));
    if (stray) throw new Error(`User ${user} has ${JSON.stringify(stray)}`);
  }
}
