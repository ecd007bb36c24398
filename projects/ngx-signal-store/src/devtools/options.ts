import type { ChangeOrigin } from '../core/cause';

/** What the monitor shows as a row's action. */
export interface DevtoolsAction {
  /** Such as `[cart] addLine`. */
  readonly type: string;
  readonly origin?: ChangeOrigin;
}

/** The state that the monitor shows, with each root store's state under its name. */
export type DevtoolsState = Readonly<Record<string, unknown>>;

/** How an app appears in Redux DevTools. */
export interface DevtoolsOptions {
  /** The app's name in the monitor. Default: the page's title. */
  name?: string;
  /** How many rows are kept, including the starting state. Default: 50. */
  maxAge?: number;
  /** Shows the rows but ignores every button. */
  logOnly?: boolean;
  /** Sends the stack of each write, for the Trace tab. */
  trace?: boolean;
  /** Return `false` to hide a write. It still takes part in every replay. */
  filter?(action: DevtoolsAction, state: DevtoolsState): boolean;
  /** Returns what to show for a state. The stores and time travel keep the real one. */
  stateSanitizer?(state: DevtoolsState): unknown;
  /** Returns what to show for an action. */
  actionSanitizer?(action: DevtoolsAction): DevtoolsAction;
}
