import { until } from './app';

interface Lifted {
  actionsById: Record<number, { action: { type: string }; stack?: string }>;
  computedStates: { state: Record<string, unknown>; error?: string }[];
  stagedActionIds: number[];
  skippedActionIds: number[];
  currentStateIndex: number;
  nextActionId: number;
  isLocked: boolean;
  isPaused: boolean;
}

/**
 * Plays the extension and its monitor, keeping the history as the monitor does. It makes the many
 * small cases quick. The tests in `e2e` press each button in the real one.
 */
export class FakeExtension {
  lifted!: Lifted;
  config!: { name: string; maxAge: number; instanceId: string };
  connections = 0;
  sends = 0;
  errors: string[] = [];
  listener?: (message: unknown) => void;

  connect(config: FakeExtension['config']) {
    this.config = config;
    this.connections++;
    return {
      subscribe: (listener: FakeExtension['listener']) => (this.listener = listener),
      unsubscribe: () => (this.listener = undefined),
      error: (text: string) => this.errors.push(text),
      send: (action: unknown, state: unknown) => {
        const { lifted } = this;
        const [wrapper, copy] = JSON.parse(JSON.stringify([action, state]));
        this.sends++;
        if (lifted.currentStateIndex === lifted.stagedActionIds.length - 1) {
          lifted.currentStateIndex++;
        }
        lifted.actionsById[lifted.nextActionId] = wrapper;
        lifted.stagedActionIds.push(lifted.nextActionId++);
        lifted.computedStates.push({ state: copy });
        if (lifted.stagedActionIds.length <= config.maxAge) return;
        lifted.stagedActionIds.splice(1, 1);
        lifted.computedStates.shift();
        lifted.currentStateIndex = Math.max(0, lifted.currentStateIndex - 1);
      },
    };
  }

  send(_: null, lifted: unknown) {
    this.sends++;
    this.lifted = JSON.parse(JSON.stringify(lifted));
  }

  connected() {
    return until(() => this.lifted);
  }

  press(type: string, fields: object = {}) {
    this.listener!({ type: 'DISPATCH', payload: { type, ...fields } });
  }

  /** The history as a monitor that is opened now gets it. */
  open() {
    this.listener!({ type: 'START' });
    return this.lifted;
  }

  /** The names of the rows after the base. */
  rows(lifted = this.open()) {
    return lifted.stagedActionIds.slice(1).map((id) => lifted.actionsById[id].action.type);
  }

  state() {
    return this.open().computedStates.at(-1)!.state;
  }
}

/** Puts a new fake extension on the page. It is removed after each spec of the enclosing suite. */
export function useFakeExtension() {
  afterEach(() => Reflect.deleteProperty(window, '__REDUX_DEVTOOLS_EXTENSION__'));
  return () => {
    const extension = new FakeExtension();
    Object.assign(window, { __REDUX_DEVTOOLS_EXTENSION__: extension });
    return extension;
  };
}
