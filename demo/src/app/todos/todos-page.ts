import { TitleCasePipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { bindQueryParams } from 'ngx-signal-store/router';
import { ChangeLog } from '../changes/change-log';
import { SaveStatus } from '../shared/save-status';
import { UndoButtons } from '../undo/undo-buttons';
import { TodoItem } from './todo-item';
import { FILTERS, TodosStore } from './todos-store';

/** TodoMVC, with undo. */
@Component({
  selector: 'app-todos-page',
  imports: [ChangeLog, SaveStatus, TitleCasePipe, TodoItem, UndoButtons],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'stack' },
  templateUrl: './todos-page.html',
  styles: `
    app-undo-buttons {
      margin-right: auto;
    }
    .count {
      min-width: max-content;
    }
    @media (max-width: 26rem) {
      .count {
        flex-basis: 100%;
      }
    }
  `,
})
export class TodosPage {
  protected readonly store = inject(TodosStore);
  protected readonly filters = FILTERS;

  constructor() {
    bindQueryParams(this.store, { filter: FILTERS });
  }
}
