import {
  ChangeDetectionStrategy,
  Component,
  inject,
  InjectionToken,
  input,
  OnInit,
} from '@angular/core';
import { Id, List, Row } from './contender';

/** The list behind `SelectorList`. */
export const LIST = new InjectionToken<List>('list');
/** The rows behind `InputList`. */
export const ROWS = new InjectionToken<() => Row[]>('rows');

/** A row that selects itself from the store. */
@Component({
  selector: 'app-selector-row',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: '{{ row()?.value }}',
})
export class SelectorRow implements OnInit {
  readonly id = input.required<Id>();
  protected row!: () => Row | undefined;
  readonly #list = inject(LIST);

  ngOnInit(): void {
    this.row = this.#list.select(this.id());
  }
}

/** A list that passes on ids. */
@Component({
  selector: 'app-selector-list',
  imports: [SelectorRow],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: '@for (id of list.ids(); track id) { <app-selector-row [id]="id" /> }',
})
export class SelectorList {
  protected readonly list = inject(LIST);
}

/** A row that is handed its data. */
@Component({
  selector: 'app-input-row',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: '{{ row().value }}',
})
export class InputRow {
  readonly row = input.required<Row>();
}

/** A list that passes on rows. */
@Component({
  selector: 'app-input-list',
  imports: [InputRow],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: '@for (row of rows(); track row.id) { <app-input-row [row]="row" /> }',
})
export class InputList {
  protected readonly rows = inject(ROWS);
}
