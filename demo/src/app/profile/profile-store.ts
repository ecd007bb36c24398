import { inject, Injectable } from '@angular/core';
import { draftOf, EntityStore, SignalStore, undoHistory, ValueStore } from 'ngx-signal-store';
import { AccountStore } from './account-store';
import { nameProblem, textProblem } from './rules';

/** What the three forms edit. */
export interface Profile {
  name: string;
  address: { city: string };
  skills: { id: string; title: string }[];
}

const GUEST: Profile = {
  name: 'Guest',
  address: { city: 'Lisbon' },
  skills: [{ id: '0', title: 'Angular' }],
};

/** The profile of the current account. A burst of typing is one step of its history. */
@Injectable({ providedIn: 'root' })
export class ProfileStore extends SignalStore<{ profile: Profile }> {
  readonly skills = new EntityStore(this.slice('profile', 'skills'));
  readonly history = undoHistory(this, { groupMs: 600 });
  /** The forms edit this, so that an invalid value shows in all of them and is not saved. */
  readonly draft = draftOf(this.slice('profile'));

  constructor() {
    const account = inject(AccountStore).state;
    const key = (): string => `signal-store:profile:${account()}`;
    super(
      { profile: GUEST },
      { name: 'profile', persist: { key, version: 1, migrations: { 1: addIds } } },
    );
    new ValueStore(this.draft).state$.subscribe(
      (profile) => isValid(profile) && this.draft.commit(),
    );
  }

  addSkill(): void {
    this.skills.add({ id: crypto.randomUUID(), title: '' });
  }

  removeSkill(): void {
    this.skills.remove(this.skills.ids().slice(-1));
  }
}

function isValid({ name, address, skills }: Profile): boolean {
  return (
    !nameProblem(name) && ![address.city, ...skills.map(({ title }) => title)].some(textProblem)
  );
}

/** Version 0 had skills without ids. */
function addIds({ profile }: { profile: Profile }): { profile: Profile } {
  return {
    profile: {
      ...profile,
      skills: profile.skills.map(({ title }, at) => ({ id: `${at}`, title })),
    },
  };
}
