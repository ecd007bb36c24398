import { afterEveryRender, Directive, DOCUMENT, inject } from '@angular/core';

const FOCUSABLE = 'a[href], button:enabled, input:enabled, [tabindex]';

/** When the focused element goes, moves or is disabled, puts the focus on what has taken its place. */
@Directive({
  selector: '[appKeepFocus]',
  host: {
    '(focusin)': 'remember($event)',
    '(keydown)': 'remember($event)',
    '(document:pointerdown)': 'last = undefined',
  },
})
export class KeepFocus {
  /** `places` are the element's ancestors, each with the element's index among its focusable descendants. */
  protected last?: { element: HTMLElement; places: [Element, number][] };
  readonly #document = inject(DOCUMENT);

  constructor() {
    afterEveryRender(() => {
      const { activeElement, body } = this.#document;
      const isLost = activeElement === body || activeElement?.matches(':disabled');
      if (isLost) this.#successor()?.focus({ preventScroll: true });
    });
  }

  protected remember({ target, type }: Event): void {
    const element = target as HTMLElement;
    const places: [Element, number][] = [];
    for (let parent = element.parentElement; parent; parent = parent.parentElement) {
      places.push([parent, focusablesIn(parent).indexOf(element)]);
    }
    // A click or a tap needs no focus afterwards.
    this.last =
      type === 'keydown' || element.matches(':focus-visible') ? { element, places } : undefined;
  }

  #successor(): HTMLElement | undefined {
    if (!this.last) return undefined;
    const { element, places } = this.last;
    const same = element.isConnected ? element : this.#document.getElementById(element.id);
    if (same?.matches(FOCUSABLE)) return same;
    for (const [parent, index] of places) {
      const others = parent.isConnected ? focusablesIn(parent) : [];
      if (others.length) return others[index] ?? others.at(-1);
    }
    return undefined;
  }
}

function focusablesIn(parent: Element): HTMLElement[] {
  return [...parent.querySelectorAll<HTMLElement>(FOCUSABLE)];
}
