import { ChangeDetectionStrategy, Component, input } from '@angular/core';
import { UndoHistory } from 'ngx-signal-store';

/** Undo and redo, as buttons and as keyboard shortcuts. */
@Component({
  selector: 'app-undo-buttons',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'row', '(document:keydown)': 'onKey($event)' },
  template: `
    <button
      type="button"
      aria-keyshortcuts="Control+Z Meta+Z"
      [disabled]="!history().canUndo()"
      (click)="history().undo()"
    >
      Undo
    </button>
    <button
      type="button"
      aria-keyshortcuts="Control+Shift+Z Meta+Shift+Z Control+Y"
      [disabled]="!history().canRedo()"
      (click)="history().redo()"
    >
      Redo
    </button>
  `,
})
export class UndoButtons {
  readonly history = input.required<UndoHistory>();

  protected onKey(event: KeyboardEvent): void {
    const key = event.key.toLowerCase();
    // Text that is not in a store yet keeps the browser's own undo.
    const draft = (event.target as Element).matches('[data-draft]:not(:placeholder-shown)');
    if (draft || !(event.ctrlKey || event.metaKey) || (key !== 'z' && key !== 'y')) return;
    event.preventDefault();
    if (key === 'y' || event.shiftKey) this.history().redo();
    else this.history().undo();
  }
}
