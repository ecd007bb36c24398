import {
  afterRenderEffect,
  ChangeDetectionStrategy,
  Component,
  ElementRef,
  inject,
  input,
} from '@angular/core';

/** A label around an input, with what is wrong with its value. */
@Component({
  selector: 'app-field',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <!-- eslint-disable-next-line @angular-eslint/template/label-has-associated-control -- the input is projected -->
    <label class="field">{{ label() }} <ng-content /></label>
    <small class="bad" aria-live="polite">{{ problem() }}</small>
  `,
})
export class Field {
  readonly label = input.required<string>();
  readonly problem = input<string>();

  constructor() {
    const host = inject<ElementRef<Element>>(ElementRef).nativeElement;
    afterRenderEffect(() =>
      host.querySelector('input')?.setAttribute('aria-invalid', `${!!this.problem()}`),
    );
  }
}
