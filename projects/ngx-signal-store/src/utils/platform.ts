import { Injector, PLATFORM_ID } from '@angular/core';

/** Whether an app is being rendered on a server. */
export function isServer(injector: Injector): boolean {
  return injector.get(PLATFORM_ID, null) === 'server';
}
