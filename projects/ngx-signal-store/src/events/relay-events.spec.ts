import { PLATFORM_ID } from '@angular/core';
import { relayEvents, storeEvent } from 'ngx-signal-store';
import { codes, inApp, inScope, startApp, withCode } from '../../spec-support/app';

describe('relayEvents', () => {
  it('refuses two events of one name, and reports a malformed URL', () => {
    const errors = startApp();
    expect(() =>
      inApp(() => relayEvents('ws://127.0.0.1', [storeEvent('a'), storeEvent('a')])),
    ).toThrowMatching(withCode('bad-argument'));
    inApp(() => relayEvents('ws://', []));
    expect(codes(errors)).toEqual(['relay-failed']);
  });

  it('opens no socket on the server', () => {
    startApp({}, [{ provide: PLATFORM_ID, useValue: 'server' }]);
    const WebSocketCtor = jasmine.createSpy();
    inApp(() => relayEvents({ url: 'ws://127.0.0.1', WebSocketCtor: WebSocketCtor as never }, []));
    expect(WebSocketCtor).not.toHaveBeenCalled();
  });
});

// The tests in `e2e` use a real server. These need a clock that can be wound on.
describe('relayEvents, when the server is down', () => {
  let attempts: number[];

  class Refused {
    onclose?: (event: CloseEvent) => void;
    constructor() {
      attempts.push(Date.now());
      setTimeout(() => this.close());
    }
    close() {
      this.onclose?.(new CloseEvent('close', { code: 1006 }));
    }
  }

  function start() {
    const config = { url: 'ws://127.0.0.1', WebSocketCtor: Refused as unknown as typeof WebSocket };
    return inScope(() => relayEvents(config, [storeEvent('said')]))[1];
  }

  beforeEach(() => {
    startApp();
    attempts = [];
    jasmine.clock().install().mockDate(new Date(0));
    spyOn(Math, 'random').and.returnValue(0);
  });
  afterEach(() => jasmine.clock().uninstall());

  it('waits twice as long each time, up to ten seconds', () => {
    const destroy = start();
    jasmine.clock().tick(40_000);
    destroy();
    const waits = attempts.slice(1).map((time, at) => time - attempts[at]);
    expect(waits).toEqual([250, 500, 1000, 2000, 4000, 8000, 10_000, 10_000]);
  });

  it('stops trying when its owner ends', () => {
    const destroy = start();
    jasmine.clock().tick(300);
    destroy();
    jasmine.clock().tick(40_000);
    expect(attempts).toEqual([0, 250]);
  });
});
