import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { RouterOutlet } from '@angular/router';
import { ChangeLog } from '../changes/change-log';
import { Backend } from './backend';
import { HeroesStore } from './heroes-store';

/** The frame around the list and the detail view, with the server's switches. */
@Component({
  selector: 'app-heroes-page',
  imports: [ChangeLog, FormsModule, RouterOutlet],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'stack' },
  templateUrl: './heroes-page.html',
  styles: 'router-outlet { display: none; }',
})
export class HeroesPage {
  protected readonly store = inject(HeroesStore);
  protected readonly backend = inject(Backend);
}
