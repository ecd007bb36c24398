import { Injectable } from '@angular/core';
import { ValueStore } from 'ngx-signal-store';

/** The themes to choose from. */
export const THEMES = ['system', 'light', 'dark'] as const;

/** The theme belongs to the device and not to an account, so a logout leaves it alone. */
@Injectable({ providedIn: 'root' })
export class ThemeStore extends ValueStore<(typeof THEMES)[number]> {
  constructor() {
    super('system', { name: 'theme', persist: 'local', keepOnLogout: true });
  }
}
