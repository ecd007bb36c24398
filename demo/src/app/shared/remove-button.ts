import { Directive, output } from '@angular/core';

/** The button that was clicked last. */
let last: EventTarget | null = null;

/** A button that removes its row. It ignores the second half of a double-click on the row that was above. */
@Directive({ selector: 'button[appRemove]', host: { '(click)': 'click($event)' } })
export class RemoveButton {
  readonly appRemove = output();

  protected click({ detail, currentTarget }: MouseEvent): void {
    if (detail > 1 && currentTarget !== last) return;
    last = currentTarget;
    this.appRemove.emit();
  }
}
