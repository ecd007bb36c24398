import { InjectionToken, inject, Injector, NgZone } from '@angular/core';
import { fromEvent } from 'rxjs';
import type { Root } from '../../core/root';
import { LOGOUTS } from '../../logout/logouts';
import { logOut } from '../../logout/restart';
import { StateStorage, webStorage } from '../../storage/storage';
import { attempt } from '../../utils/attempt';
import { broadcast, messages } from '../../utils/channel';
import { run } from '../../utils/job';
import { lifetimeOf } from '../../utils/lifetime';
import { Moment, momentAt } from '../../utils/moment';
import { isServer } from '../../utils/platform';
import { sweep } from './sweep';

/** A logout sends its time here. One for all tabs first sends it negated, which release 0.1.0 ignores. */
const CHANNEL = 'signal-store logout';

/** A key that every logout removes. A page that finds it gone has missed one. */
const MARKER = 'signal-store:#page';

/** Since when each store has shared its saved data with other pages, and so follows their logouts. */
export const sharedSince = /* @__PURE__ */ new WeakMap<Root, Moment>();

/** Tells the other tabs of a logout. */
export function announceLogout(time: number, allTabs?: boolean): void {
  broadcast(CHANNEL, ...(allTabs ? [-time, time] : [time]));
}

/** Logs an app out since another page has, unless it knows of that already. */
export type FollowLogout = (time: number, sharedOnly: boolean, allTabs?: boolean) => void;

/** Injecting this makes an app follow the logouts of other pages, if it runs in a browser. */
export const FOLLOWS_LOGOUTS = /* @__PURE__ */ new InjectionToken<FollowLogout | null>(
  'follows logouts',
  {
    factory() {
      const app = inject(Injector);
      if (isServer(app) || typeof window === 'undefined') return null;
      const zone = app.get(NgZone, null);
      return zone && zone.runOutsideAngular(() => followLogouts(app, zone));
    },
  },
);

function followLogouts(app: Injector, zone: NgZone): FollowLogout {
  const lifetime = lifetimeOf(app);
  const logouts = app.get(LOGOUTS);
  const started = momentAt();
  const follow: FollowLogout = (time, sharedOnly, allTabs) => {
    if (lifetime.closed || !(time > (logouts.last?.() ?? 0) && time >= started())) return;
    // The other tab could not reach this tab's session storage.
    if (allTabs) void run(sweep('session', app));
    const concerns = (root: Root): boolean =>
      !sharedOnly || time >= (sharedSince.get(root)?.() ?? Infinity);
    zone.run(() => logOut(app, { time, remote: true, sharedOnly, allTabs, work: [] }, concerns));
  };
  const onMessage = (data: number): void => follow(Math.abs(data), data > 0, data < 0);

  // A page in the back/forward cache gets no messages.
  let hidden: { time: Moment; marks: unknown[] } | undefined;
  const areas = [webStorage('session'), webStorage('local')];
  const markIn = (area: StateStorage): unknown => attempt(() => area.getItem(MARKER));
  const onHide = ({ persisted }: PageTransitionEvent): void => {
    if (!persisted) return;
    const time = momentAt();
    for (const area of areas) if (!markIn(area)) attempt(() => area.setItem(MARKER, `${time()}`));
    hidden = { time, marks: areas.map(markIn) };
  };
  const onShow = (): void => {
    const { time, marks = [] } = hidden ?? {};
    hidden = undefined;
    const gone = marks.findIndex((mark, at) => mark && mark !== markIn(areas[at]));
    if (time && gone >= 0) follow(time() + 1, gone > 0);
  };

  lifetime.add(messages(CHANNEL).subscribe((data) => onMessage(data as number)));
  lifetime.add(fromEvent<PageTransitionEvent>(window, 'pagehide').subscribe(onHide));
  lifetime.add(fromEvent(window, 'pageshow', { capture: true }).subscribe(onShow));
  return follow;
}
