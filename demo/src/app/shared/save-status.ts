import { ChangeDetectionStrategy, Component, computed, input } from '@angular/core';
import { persistenceOf, ReadonlyTarget } from 'ngx-signal-store';

/** Says so while a store cannot be saved. */
@Component({
  selector: 'app-save-status',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { '[hidden]': '!error()' },
  template: `
    @if (error()) {
      <p class="card bad" role="alert">
        Your changes are not saved, because the browser's storage is full or blocked. They will be
        lost when you close this page.
      </p>
    }
  `,
})
export class SaveStatus {
  readonly store = input.required<ReadonlyTarget<unknown>>();
  protected readonly error = computed(() => persistenceOf(this.store()).error());
}
