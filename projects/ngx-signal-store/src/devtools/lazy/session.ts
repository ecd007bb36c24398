import type { Commit, Root } from '../../core/root';
import type { Operation } from '../../core/write';
import type { Shape } from '../../stores/options';
import type { DevtoolsAction, DevtoolsState } from '../options';
import { runDispatcher } from './dispatcher';
import { History } from './history';
import type { AppHistory, Host } from './host';
import { addNewKeys, importHistory } from './import';
import { Presenter } from './presenter';
import type { Command, Message } from './protocol';
import { rowAction } from './row-action';
import { Listed, Stores } from './stores';
import { Switches, Wire } from './wire';

/** Past this many writes in a row with no row of their own, their result is kept instead. */
const MAX_HIDDEN = 1000;

/** Ties an app's stores to a history, and the history to the monitor's buttons. */
export class Session {
  readonly #host: Host;
  readonly #stores: Stores;
  readonly #history: AppHistory;
  readonly #presenter: Presenter;
  readonly #wire: Wire;
  readonly #switches: Switches = { isLocked: false, isPaused: false };
  /** The batch that was recorded last: its other stores' commits are in the same row. */
  #lastGroup?: readonly Commit[];
  /** The newest state before its row had hidden updates. */
  #beforeHidden: DevtoolsState = {};

  constructor(host: Host) {
    const maxAge = Math.max(2, Math.floor(host.options.maxAge ?? 50) || 0);
    this.#host = host;
    this.#stores = new Stores(host.library);
    this.#history = new History(
      {},
      { action: () => ({ type: '@@INIT' }), time: Math.floor(performance.timeOrigin) },
      maxAge,
    );
    this.#presenter = new Presenter(host);
    this.#wire = new Wire(host, this.#history, this.#switches, this.#presenter, maxAge);
    this.#wire.listen((message) => this.#receive(message));
    this.#wire.sendAll();
  }

  /** A new store counts as having been there all along, unless an import has a part for it. */
  add(root: Root, shape: Shape, state: unknown): void {
    const store = this.#stores.add(root, shape);
    const imported = (row: DevtoolsState): boolean =>
      Object.hasOwn(row, store.name) && this.#stores.fits(store, row[store.name]);
    const takesPart = imported(this.#history.current);
    this.#history.mapStates((row) => (imported(row) ? row : { ...row, [store.name]: state }));
    if (takesPart) {
      addNewKeys(this.#history, store, this.#host.library);
      this.#stores.show(this.#history.current, [store]);
    }
    root.intercept = (operation) => this.#intercept(store, operation);
    this.#wire.sendAll();
  }

  /** A destroyed store leaves every state. Its rows stay, and replay as nothing. */
  remove(root: Root): void {
    const store = this.#stores.of(root);
    if (!store) return;
    root.intercept = undefined;
    this.#stores.remove(store);
    this.#history.mapStates((row) =>
      Object.fromEntries(Object.entries(row).filter(([name]) => name !== store.name)),
    );
    this.#wire.sendAll();
  }

  record(group: readonly Commit[], site: Error, time: number): void {
    if (group === this.#lastGroup) return;
    this.#lastGroup = group;
    const { jumpedBack } = this.#history;
    // A logout that changes nothing on screen must still replace the newest state.
    const counts = (commit: Commit): boolean =>
      this.#host.library.changes(commit) || (jumpedBack && group.length === 1);
    const commits = group.filter((commit) => this.#stores.of(commit.root) && counts(commit));
    if (commits.length) this.#append(commits, site, time, jumpedBack);
  }

  #intercept({ root, name }: Listed, operation: Operation): boolean | undefined {
    const { library } = this.#host;
    const { origin, background, forced } = library.CAUSES[operation.write.cause];
    // Saved data that is refused now would never be offered again.
    if (this.#switches.isLocked && !forced && origin !== 'storage') return false;
    if (!background || !this.#history.jumpedBack) return undefined;
    const commit = library.propose(root, operation, this.#history.newest.state[name]);
    if (library.changes(commit) && !library.approve(commit) && !forced) return false;
    const changed = library.changes(commit);
    library.announceRun(commit);
    if (changed) this.#append([commit], undefined, Date.now(), false);
    // As in `dispatch`, the features also hear of a commit that changes nothing.
    library.deliverAfter(() => library.record(commit));
    // With a very small `maxAge`, trimming can leave no earlier row to stay at.
    if (!this.#history.jumpedBack) this.#stores.show(this.#history.current);
    return changed;
  }

  #append(commits: Commit[], site: Error | undefined, time: number, fromScreen: boolean): void {
    const history = this.#history;
    const stores = this.#stores;
    const written = commits.map(({ root }) => stores.of(root) as Listed);
    const replays = commits.map((commit) => stores.replay(commit));
    let update = (state: DevtoolsState): DevtoolsState =>
      stores.with(state, written, ({ name }, at) => replays[at](state[name]));
    let state = stores.with(history.newest.state, written, (_, at) => commits[at].state);

    if (fromScreen) {
      // The state on screen becomes the present, for the stores that were not written to as well.
      const all = stores.all();
      const others = all.filter((store) => !written.includes(store));
      for (const { root } of others) {
        this.#host.library.announceCause(root, 'travel', root.displayed);
      }
      const screen = (state = stores.with(state, others, ({ root }) => root.displayed));
      update = (base) => stores.with(base, all, ({ name }) => screen[name]);
      history.jump(history.rows.length - 1);
    }

    const action = rowAction(this.#host.library, written, commits, site);
    const paused = this.#switches.isPaused && !this.#host.options.logOnly;
    if (paused || !this.#passes(action, state)) this.#hide(update, state);
    else {
      history.add({ info: { action, time, site }, update }, state);
      this.#wire.sendRow();
    }
    if (fromScreen) this.#wire.sendAll();
  }

  #passes(action: () => DevtoolsAction, state: DevtoolsState): boolean {
    try {
      return this.#host.options.filter?.(action(), state) ?? true;
    } catch (error) {
      this.#host.fail(error);
      return true;
    }
  }

  #hide(update: (state: DevtoolsState) => DevtoolsState, state: DevtoolsState): void {
    const row = this.#history.newest;
    if (!row.hidden.length) this.#beforeHidden = row.state;
    this.#history.addHidden(update, state);
    if (row.hidden.length > MAX_HIDDEN) {
      const from = this.#beforeHidden;
      const all = this.#stores.all();
      const { rebase } = this.#host.library;
      row.hidden = [
        (base) =>
          this.#stores.with(base, all, ({ name, root }) =>
            rebase(base[name], from[name], state[name], root.rules),
          ),
      ];
    }
  }

  /** Runs outside the Angular zone. Signals schedule the redraw, so idle messages cause none. */
  #receive(message: Message): void {
    if (message.type === 'START') return this.#wire.sendAll(true);
    if (this.#host.options.logOnly) return this.#followPause(message);
    try {
      if (message.type === 'ACTION') {
        if (this.#switches.isLocked) throw new Error('changes are locked');
        this.#host.zone.run(() => runDispatcher(message.payload, this.#stores, this.#host.library));
      } else if (message.type === 'DISPATCH' && message.payload && this.#press(message.payload)) {
        const { type } = message.payload;
        if (type !== 'LOCK_CHANGES') {
          this.#host.zone.run(() => this.#stores.show(this.#history.current));
        }
        // The monitor moves its own position on a jump, and the slider sends many.
        if (!type.startsWith('JUMP')) this.#wire.sendAll(true);
      }
    } catch (error) {
      this.#wire.showError(
        `Nothing was changed: ${error instanceof Error ? error.message : error}.`,
      );
    }
  }

  /** While paused, the extension itself drops what is sent. A log gets those rows on resuming. */
  #followPause(message: Message): void {
    if (message.type !== 'DISPATCH' || message.payload?.type !== 'PAUSE_RECORDING') return;
    this.#switches.isPaused = !!message.payload.status;
    this.#wire.sendAll(true);
  }

  /** Returns whether the button is a known one. */
  #press(command: Command): boolean {
    const history = this.#history;
    const stores = this.#stores;
    switch (command.type) {
      case 'JUMP_TO_ACTION':
        history.jump(history.indexOf(command.actionId));
        break;
      case 'JUMP_TO_STATE':
        history.jump(command.index);
        break;
      case 'TOGGLE_ACTION':
        history.skip(command.id, command.id + 1, ({ skipped }) => !skipped);
        break;
      case 'SET_ACTIONS_ACTIVE':
        history.skip(command.start, command.end, () => !command.active);
        break;
      case 'SWEEP':
        history.sweep();
        break;
      case 'REORDER_ACTION':
        history.reorder(command.actionId, command.beforeActionId);
        break;
      case 'COMMIT':
        history.restart(history.current);
        break;
      case 'ROLLBACK':
        history.restart(history.rows[0].state);
        break;
      case 'RESET':
        history.restart(stores.with({}, stores.all(), ({ root }) => root.first));
        break;
      case 'IMPORT_STATE':
        importHistory(
          command.nextLiftedState,
          history,
          stores,
          this.#presenter,
          this.#host.library,
        );
        break;
      case 'PAUSE_RECORDING':
        // As in Redux, recording goes on from the state on screen, as a new base.
        if (this.#switches.isPaused && !command.status) history.restart(history.current);
        this.#switches.isPaused = !!command.status;
        break;
      case 'LOCK_CHANGES':
        this.#switches.isLocked = !!command.status;
        break;
      default:
        return false;
    }
    return true;
  }
}
