import { Injector, NgZone } from '@angular/core';
import { CAUSES } from '../core/cause';
import { addHooks, causeOf, changes, Root } from '../core/root';
import { siteOf } from '../places/call-site';
import type { Shape } from '../stores/options';
import { SignalStoreError } from '../utils/errors';
import { isServer } from '../utils/platform';
import { report } from '../utils/report';
import { lifetimeOf } from '../utils/lifetime';
import type { Extension } from './lazy/protocol';
import type { Session } from './lazy/session';
import { LIBRARY } from './library';
import type { DevtoolsOptions } from './options';

/** Is told of each root store that has not opted out of DevTools. */
export type Monitor = (root: Root, shape: Shape) => void;

/** Loads the DevTools chunk if the extension is there. What happens meanwhile is kept for it. */
export function connectDevtools(app: Injector, options: DevtoolsOptions): Monitor | undefined {
  const extension = (globalThis as { __REDUX_DEVTOOLS_EXTENSION__?: Extension })
    .__REDUX_DEVTOOLS_EXTENSION__;
  if (!extension || isServer(app)) return undefined;

  const lifetime = lifetimeOf(app);
  const zone = app.get(NgZone);
  const fail = (cause: unknown): void =>
    report(
      app,
      new SignalStoreError(
        'devtools-failed',
        'DevTools',
        (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
          'Redux DevTools could not be updated. Check its filter and sanitizers, or reload.',
        cause,
      ),
    );

  let session: Session | undefined;
  let backlog: ((session: Session) => void)[] | undefined = [];
  const tell = (event: (session: Session) => void): unknown =>
    session ? event(session) : backlog?.push(event);
  zone.runOutsideAngular(() =>
    import('./lazy/session')
      .then(({ Session }) => {
        if (lifetime.closed) return;
        session = new Session({
          library: LIBRARY,
          extension,
          options,
          lifetime,
          zone,
          fail,
        });
        backlog?.forEach(tell);
      })
      .catch(fail)
      .finally(() => (backlog = undefined)),
  );

  return (root, shape) => {
    const state = root.displayed;
    tell((session) => session.add(root, shape, state));
    addHooks(root, {
      display(commit, group) {
        if (causeOf(commit) === 'travel' || !(changes(commit) || CAUSES[causeOf(commit)].forced)) {
          return;
        }
        const site = siteOf(commit);
        const time = Date.now();
        tell((session) => session.record(group, site, time));
      },
    });
    root.lifetime.add(() => tell((session) => session.remove(root)));
  };
}
