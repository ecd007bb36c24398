import { computed, Injector, signal, untracked } from '@angular/core';
import { Cause, isDirect } from '../core/cause';
import { containersOf } from '../core/containers';
import { deliverAfter, enqueue } from '../core/delivery';
import { dispatch } from '../core/dispatch';
import { flushDebounced } from '../core/flush';
import { addHooks, causeOf, Commit, Root } from '../core/root';
import { Watch } from '../core/watch';
import type { KeyPath } from '../diff/parts';
import { endEpoch, onEpochEnd } from '../logout/epoch';
import { checkKeys, Logout, LOGOUTS, Logouts } from '../logout/logouts';
import type { Place } from '../places/place';
import { lifetimeOf, register } from '../utils/lifetime';
import { DraftPlace } from './draft-place';
import { afterChange, afterWrite, Edited, SourceValues, unedited, withEdits } from './edits';
import { HeldValues } from './held-values';
import { Origin } from './origin';
import { afterRename } from './rename';

/**
 * Keeps a draft's value in a root store of its own, which no provider knows of. What the app writes
 * there becomes edits, and what changes in the source is written there. Dropping the edits ends its
 * epoch, and so also what a form holds back and what an undo history has.
 */
export class Editor {
  readonly place: Place;
  /** The draft, with the writes of an open batch. */
  readonly current = computed((): Edited => {
    if (this.#origin.hasMoved()) return unedited(undefined);
    const { draft, source } = this.#state();
    return afterWrite(draft, this.#root.tree.read(), source);
  });

  readonly #root: Root;
  readonly #origin: Origin;
  readonly #logouts: Logouts;
  /** As of the last commit on either side. */
  readonly #state = signal(undefined as unknown as { draft: Edited; source: SourceValues });
  #held = new HeldValues();

  constructor(target: Place, injector: Injector) {
    const origin = (this.#origin = new Origin(target));
    origin.reset();
    const source = origin.read();
    const { shown } = source;
    const lifetime = lifetimeOf(injector, target.owner.lifetime);
    const root: Root = (this.#root = {
      store: this,
      name: `draft of ${target.owner.name}`,
      injector,
      lifetime,
      tree: new Watch(shown, true),
      displayed: shown,
      present: shown,
      initial: shown,
      first: shown,
      rules: target.rules(),
      guard: target.root.guard,
    });
    if (typeof ngDevMode === 'undefined' || ngDevMode) root.tree.debugName = root.name;
    this.#state.set({ draft: unedited(shown), source });
    this.place = new DraftPlace(root, origin);
    this.#logouts = target.root.injector.get(LOGOUTS);
    this.#listen(target);
  }

  /** Tracked. */
  conflicts(): KeyPath[] {
    return this.#held.conflicts(this.current(), this.#state().source);
  }

  commit(): boolean {
    // The edits are not meant for another row or another user.
    checkKeys(this.#logouts);
    flushDebounced(this.#root);
    const [{ edits, base }, { rules }] = [this.current(), this.#state().source];
    if (!edits.length || this.#root.lifetime.ended) return false;
    // Writing would create the missing parents again.
    if (this.#origin.isRemoved(base !== undefined)) return false;
    const update = (value: unknown): unknown => withEdits(value, edits, rules);
    return this.#origin.place.write({ update, cause: 'set', verb: 'commit' });
  }

  /** Drops the edits, and starts from what the target has now. */
  restart(): void {
    if (this.#root.lifetime.ended) return;
    if (this.#origin.hasMoved()) this.#origin.reset();
    const source = this.#origin.read();
    this.#held = new HeldValues();
    this.#root.first = source.shown;
    deliverAfter(() => {
      this.#show(unedited(source.shown), source, 'switch');
      endEpoch(this.#root);
    });
  }

  #listen(target: Place): void {
    const { lifetime } = this.#root;
    const restart = (): void => untracked(() => this.restart());
    const followMove = (): unknown => untracked(() => this.#origin.catchUp()) && restart();
    const logOut = ({ sharedOnly }: Logout, roots: readonly Root[]): unknown =>
      sharedOnly || roots.includes(target.root) || restart();
    const follow = (commit: Commit): void => enqueue(() => lifetime.closed || this.#follow(commit));
    // A call that succeeds changes the confirmed state without changing what is displayed.
    const record = (commit: Commit): unknown => causeOf(commit) === 'confirm' && follow(commit);

    addHooks(target.root, { display: follow, record }, lifetime);
    onEpochEnd(target.root, () => (this.#origin.reset(), restart()), lifetime);
    register(this.#logouts.hooks, logOut, lifetime);
    register(this.#logouts.keyChecks, followMove, lifetime);
    target.follow(followMove, lifetime);
    addHooks(this.#root, {
      // An undo belongs to the row that its step was made in, and goes with that row's edits.
      prepare: ({ write }) => isDirect(write.cause) && checkKeys(this.#logouts),
      record: (commit) => this.#take(commit),
    });
  }

  /** Takes in a commit to the draft. */
  #take(commit: Commit): void {
    const cause = causeOf(commit);
    if (cause === 'merge' || cause === 'switch') return;
    const { draft, source } = this.#state();
    this.#settle(afterWrite(draft, commit.state, source, containersOf(commit)), source);
  }

  /** Takes in a commit to the source. */
  #follow({ operations }: Commit): void {
    const origin = this.#origin;
    const { draft: last, source: known } = this.#state();
    const renames = origin.follow(
      operations,
      last.edits.map(({ path }) => path),
    );
    if (origin.catchUp() || origin.isReplaced(last.value)) return this.restart();
    const source = origin.read();
    const { shown, confirmed } = source;
    if (Object.is(shown, known.shown) && Object.is(confirmed, known.confirmed)) return;
    let draft = this.current();
    for (const rename of renames) draft = afterRename(draft, rename, source);
    deliverAfter(() => this.#show(afterChange(draft, source), source, 'merge'));
  }

  #show(draft: Edited, source: SourceValues, cause: Cause): void {
    dispatch(this.#root, { update: () => draft.value, cause, verb: 'follow' });
    this.#settle(draft, source);
  }

  #settle(draft: Edited, source: SourceValues): void {
    this.#held.add(draft, source);
    this.#state.set({ draft, source });
  }
}
