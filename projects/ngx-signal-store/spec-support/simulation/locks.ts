import type { Network } from './network';

interface Request {
  tab: number;
  name: string;
  shared: boolean;
  /** Is set until it is granted. */
  grant?: () => void;
}

/** Web Locks for several tabs. A lock is granted when the network lets that happen. */
export class Locks {
  #requests: Request[] = [];

  constructor(readonly network: Network) {}

  /** Releases the locks of a tab that has closed. */
  close(tab: number) {
    this.#drop((request) => request.tab === tab);
  }

  /** Takes the place of `navigator.locks`. The result puts it back. */
  install() {
    const request = (name: string, { signal, mode }: LockOptions, fn: () => Promise<unknown>) =>
      new Promise((resolve, reject) => {
        const { current: tab } = this.network;
        const release = () => this.#drop((other) => other === own);
        let isHeld = false;
        const run = () => {
          if (signal?.aborted) return;
          isHeld = true;
          void fn().then(resolve, reject).finally(release);
        };
        const own: Request = {
          tab,
          name,
          shared: mode === 'shared',
          grant: () => this.network.deliver(tab, run, 'locks'),
        };
        signal?.addEventListener('abort', () => isHeld || (release(), reject(signal.reason)));
        if (!this.network.isClosed(tab)) this.#requests.push(own);
        this.#drop(() => false);
      });
    Object.defineProperty(navigator, 'locks', { value: { request }, configurable: true });
    return () => Reflect.deleteProperty(navigator, 'locks');
  }

  #drop(which: (request: Request) => boolean) {
    this.#requests = this.#requests.filter((request) => !which(request));
    for (const [at, request] of this.#requests.entries()) {
      const before = this.#requests.slice(0, at).filter(({ name }) => name === request.name);
      if (!before.every(({ shared }) => shared && request.shared)) continue;
      request.grant?.();
      request.grant = undefined;
    }
  }
}
