import type { DevtoolsAction } from '../options';

/** The parts of `window.__REDUX_DEVTOOLS_EXTENSION__` that are used. */
export interface Extension {
  connect(config: ExtensionConfig): ExtensionConnection;
  /** Unlike the connection's own `send`, this one also works while recording is paused. */
  send(action: null, lifted: LiftedState, config: ExtensionConfig): void;
}

/** The extension's own sanitizers, filters and `latency` lose or reorder rows, so none is set. */
export interface ExtensionConfig {
  instanceId: string;
  name: string;
  maxAge: number;
}

/** `init` is left out: after it, the monitor greys out Lock. */
export interface ExtensionConnection {
  send(action: WrappedAction, state: unknown): void;
  subscribe(listener: (message: Message) => void): unknown;
  unsubscribe(): void;
  error(text: string): void;
}

/** A row on the wire. A bare action with an `action` field would be taken for this wrapper. */
export interface WrappedAction {
  type: 'PERFORM_ACTION';
  action: DevtoolsAction;
  timestamp: number;
  stack?: string;
}

/** A whole history on the wire, and in an exported file. */
export interface LiftedState {
  actionsById: Record<number, WrappedAction>;
  computedStates: { state: unknown; error?: string }[];
  stagedActionIds: number[];
  skippedActionIds: number[];
  currentStateIndex: number;
  nextActionId: number;
  committedState: unknown;
  isLocked: boolean;
  isPaused: boolean;
}

/** A press of a button in the monitor. */
export type Command =
  | { type: 'JUMP_TO_ACTION'; actionId: number }
  | { type: 'JUMP_TO_STATE'; index: number }
  | { type: 'TOGGLE_ACTION'; id: number }
  | { type: 'SET_ACTIONS_ACTIVE'; start: number; end: number; active: boolean }
  | { type: 'REORDER_ACTION'; actionId: number; beforeActionId: number }
  | { type: 'IMPORT_STATE'; nextLiftedState: unknown }
  | { type: 'PAUSE_RECORDING' | 'LOCK_CHANGES'; status: boolean }
  | { type: 'SWEEP' | 'COMMIT' | 'ROLLBACK' | 'RESET' };

/** What the extension sends. There are other types, which are ignored. */
export type Message =
  | { type: 'START' | 'STOP' }
  | { type: 'ACTION'; payload: unknown }
  | { type: 'DISPATCH'; payload?: Command };
