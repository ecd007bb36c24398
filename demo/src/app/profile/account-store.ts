import { Injectable } from '@angular/core';
import { ValueStore } from 'ngx-signal-store';

/** The sample accounts. */
export const ACCOUNTS = ['work', 'home'] as const;

/** The account that this tab is signed in to. */
@Injectable({ providedIn: 'root' })
export class AccountStore extends ValueStore<(typeof ACCOUNTS)[number]> {
  constructor() {
    super('work', { name: 'account', persist: 'session' });
  }
}
