import { ChangeDetectionStrategy, Component, input } from '@angular/core';
import { UndoHistory } from 'ngx-signal-store';

/** Undo and redo, as buttons and as keyboard shortcuts. */
@Component({
  selector: 'app-undo-buttons',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: {
    class: 'row',
    '(document:keydown)': 'onKey($event)',
    '(document:input)': 'typedIn = $event.target',
    '(document:submit)': 'typedIn = null',
  },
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

  /** The box that was last typed in, unless its text has been submitted. */
  protected typedIn: EventTarget | null = null;

  protected onKey(event: KeyboardEvent): void {
    const key = event.key.toLowerCase();
    // Text that is not in a store yet keeps the browser's own undo, also when it has just been deleted.
    const box = event.target as HTMLInputElement;
    const draft = box.matches('[data-draft]') && (!!box.value || box === this.typedIn);
    if (draft || !(event.ctrlKey || event.metaKey) || (key !== 'z' && key !== 'y')) return;
    event.preventDefault();
    if (key === 'y' || event.shiftKey) this.history().redo();
    else this.history().undo();
  }
}
