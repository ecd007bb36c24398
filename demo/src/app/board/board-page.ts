import { CdkDragDrop, DragDropModule } from '@angular/cdk/drag-drop';
import {
  afterNextRender,
  ChangeDetectionStrategy,
  Component,
  DOCUMENT,
  inject,
  Injector,
  signal,
} from '@angular/core';
import { UndoButtons } from '../undo/undo-buttons';
import { BoardStore, Card, COLUMNS } from './board-store';

/** How far each arrow key moves a card: by columns, and within its column. */
const STEPS: Partial<Record<string, [number, number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** Columns of cards, which move by dragging or by keyboard. */
@Component({
  selector: 'app-board-page',
  imports: [DragDropModule, UndoButtons],
  providers: [BoardStore],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'stack' },
  templateUrl: './board-page.html',
  styleUrl: './board-page.css',
})
export class BoardPage {
  protected readonly store = inject(BoardStore);
  protected readonly columns = COLUMNS;
  /** What a screen reader says after a move by keyboard. */
  protected readonly announcement = signal('');
  readonly #document = inject(DOCUMENT);
  readonly #injector = inject(Injector);

  protected add(box: HTMLInputElement): void {
    if (box.value.trim()) this.store.addCard(box.value.trim());
    box.value = '';
  }

  protected drop(
    { item, currentIndex }: CdkDragDrop<unknown, unknown, string>,
    column: string,
  ): void {
    this.store.moveCard(item.data, column, currentIndex);
  }

  protected onKey(event: KeyboardEvent, { id, title, column }: Card, index: number): void {
    const step = STEPS[event.key];
    const target = step && COLUMNS[COLUMNS.indexOf(column) + step[0]];
    if (!target) return;
    event.preventDefault();
    this.store.moveCard(id, target, index + step[1]);
    const place = this.store.columns.get(target).ids().indexOf(id) + 1;
    this.announcement.set(`${title} is card ${place} in ${target}.`);
    // In another column, the card is another element.
    afterNextRender(() => this.#document.getElementById(`card-${id}`)?.focus(), {
      injector: this.#injector,
    });
  }
}
