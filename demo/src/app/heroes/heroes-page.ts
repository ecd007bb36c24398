import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { bindQueryParams } from 'ngx-signal-store/router';
import { ChangeLog } from '../changes/change-log';
import { Backend } from './backend';
import { HeroesStore } from './heroes-store';

/** An editor on a REST collection. */
@Component({
  selector: 'app-heroes-page',
  imports: [ChangeLog, FormsModule],
  providers: [HeroesStore],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'stack' },
  templateUrl: './heroes-page.html',
  styles: 'li + li { margin-top: 0.5rem; }',
})
export class HeroesPage {
  protected readonly store = inject(HeroesStore);
  protected readonly heroes = this.store.heroes;
  protected readonly backend = inject(Backend);

  constructor() {
    bindQueryParams(this.store, { q: 'string' }, { history: 'replace' });
  }

  protected async add(box: HTMLInputElement): Promise<void> {
    const name = box.value.trim();
    if (name && (await this.heroes.create({ body: { name } })).status === 'success') box.value = '';
  }
}
