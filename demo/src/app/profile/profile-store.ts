import { inject, Injectable } from '@angular/core';
import { ArrayStore, SignalStore, undoHistory } from 'ngx-signal-store';
import { AccountStore } from './account-store';

/** What the three forms edit. */
export interface Profile {
  name: string;
  address: { city: string };
  skills: { title: string }[];
}

/** The profile of the current account. A burst of typing is one step of its history. */
@Injectable({ providedIn: 'root' })
export class ProfileStore extends SignalStore<{ profile: Profile }> {
  readonly profile = this.slice('profile');
  readonly skills = new ArrayStore(this.profile.slice('skills'));
  readonly history = undoHistory(this, { groupMs: 600 });

  constructor() {
    const account = inject(AccountStore).state;
    super(
      { profile: { name: 'Guest', address: { city: 'Lisbon' }, skills: [{ title: 'Angular' }] } },
      { name: 'profile', persist: { key: () => `signal-store:profile:${account()}` } },
    );
  }
}
