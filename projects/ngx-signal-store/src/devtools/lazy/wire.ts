import type { DevtoolsState } from '../options';
import type { HistoryRow } from './history';
import type { AppHistory, Host, RowInfo } from './host';
import type { Presenter } from './presenter';
import type {
  ExtensionConfig,
  ExtensionConnection,
  LiftedState,
  Message,
  WrappedAction,
} from './protocol';

/** After sending for one millisecond, the page is left alone for this many. */
const REST_FACTOR = 9;

/** The flags that the monitor shows on its buttons. */
export interface Switches {
  isLocked: boolean;
  isPaused: boolean;
}

/**
 * Keeps the monitor's copy of a history up to date. The extension serializes the whole state on
 * each send, so rows are held back, and a burst goes out as its last `maxAge` rows alone.
 */
export class Wire {
  readonly #host: Host;
  readonly #history: AppHistory;
  readonly #switches: Switches;
  readonly #presenter: Presenter;
  readonly #config: ExtensionConfig;
  readonly #connection: ExtensionConnection;
  /** How many of the newest rows the monitor lacks. More than there are means it needs them all. */
  #unsent = Infinity;
  /** The monitor does not drop a row with an error at `maxAge`, so adding rows there would differ from here. */
  #monitorHasError = false;
  #scheduled = false;
  #restUntil = 0;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(
    host: Host,
    history: AppHistory,
    switches: Switches,
    presenter: Presenter,
    maxAge: number,
  ) {
    this.#host = host;
    this.#history = history;
    this.#switches = switches;
    this.#presenter = presenter;
    const name = host.options.name ?? (document.title || 'Signal stores');
    // Without an id of its own, NgRx on the same page would overwrite this history.
    // Persist finds the history by that id, so it must not depend on the page's title.
    this.#config = {
      name,
      instanceId: `ngx-signal-store ${host.options.name ?? ''}`.trim(),
      maxAge,
    };
    this.#connection = host.extension.connect(this.#config);
    host.lifetime.add(() => {
      clearTimeout(this.#timer);
      this.#connection.unsubscribe();
    });
  }

  listen(listener: (message: Message) => void): void {
    this.#connection.subscribe(listener);
  }

  showError(text: string): void {
    this.#connection.error(text);
  }

  /** Sends the newest row soon. */
  sendRow(): void {
    this.#unsent++;
    this.#schedule();
  }

  /** Sends the whole history: soon, or at once in answer to the monitor. */
  sendAll(now = false): void {
    this.#unsent = Infinity;
    if (now) this.#flush();
    else this.#schedule();
  }

  #schedule(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    const rest = this.#restUntil - performance.now();
    this.#host.zone.runOutsideAngular(() => {
      if (rest > 0) this.#timer = setTimeout(() => this.#flush(), rest);
      else void Promise.resolve().then(() => this.#flush());
    });
  }

  #flush(): void {
    const { rows } = this.#history;
    const unsent = this.#unsent;
    clearTimeout(this.#timer);
    this.#scheduled = false;
    this.#unsent = 0;
    if (!unsent || this.#host.lifetime.closed) return;
    const start = performance.now();
    try {
      if (unsent >= rows.length || this.#monitorHasError) {
        this.#host.extension.send(null, this.#lifted(), this.#config);
        this.#monitorHasError = rows.some(({ error }) => error);
      } else {
        for (const row of rows.slice(-unsent)) {
          this.#connection.send(this.#wrap(row), this.#presenter.show(row.state));
        }
      }
    } catch (error) {
      // The monitor numbers the rows itself, so after a lost one only the whole history helps.
      this.#unsent = Infinity;
      this.#host.fail(error);
    }
    const end = performance.now();
    this.#restUntil = end + (end - start) * REST_FACTOR;
  }

  #lifted(): LiftedState {
    const { rows, index, nextId } = this.#history;
    const computedStates = rows.map(({ state, error }) => ({
      state: this.#presenter.show(state),
      ...(error && { error }),
    }));
    return {
      actionsById: Object.fromEntries(rows.map((row) => [row.id, this.#wrap(row)])),
      computedStates,
      stagedActionIds: rows.map(({ id }) => id),
      skippedActionIds: rows.filter(({ skipped }) => skipped).map(({ id }) => id),
      currentStateIndex: index,
      nextActionId: nextId,
      committedState: computedStates[0].state,
      ...this.#switches,
    };
  }

  #wrap({ info }: HistoryRow<DevtoolsState, RowInfo>): WrappedAction {
    const { actionSanitizer, trace } = this.#host.options;
    let action = info.action();
    try {
      action = actionSanitizer?.(action) ?? action;
    } catch (error) {
      this.#host.fail(error);
      action = { type: 'an action that the sanitizer threw on' };
    }
    return {
      type: 'PERFORM_ACTION',
      action: this.#presenter.encode(action) as WrappedAction['action'],
      timestamp: info.time,
      ...(trace && { stack: info.site?.stack }),
    };
  }
}
