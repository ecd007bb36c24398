import { CdkDragDrop, DragDropModule } from '@angular/cdk/drag-drop';
import {
  afterRenderEffect,
  ChangeDetectionStrategy,
  Component,
  computed,
  DOCUMENT,
  ElementRef,
  inject,
  signal,
  viewChild,
} from '@angular/core';
import { FormsModule } from '@angular/forms';
import { draftOf } from 'ngx-signal-store';
import { RemoveButton } from '../shared/remove-button';
import { UndoButtons } from '../undo/undo-buttons';
import { BoardStore, Card, COLUMNS } from './board-store';

interface Column {
  name: string;
  cards: readonly Card[];
}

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
  imports: [DragDropModule, FormsModule, RemoveButton, UndoButtons],
  providers: [BoardStore],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'stack' },
  templateUrl: './board-page.html',
  styleUrl: './board-page.css',
})
export class BoardPage {
  protected readonly store = inject(BoardStore);
  /** What was shown when a drag began. The CDK has moved elements by then, so other windows' edits wait for the drop. */
  protected readonly held = signal<Column[] | null>(null);
  protected readonly columns = computed(
    () =>
      this.held() ?? COLUMNS.map((name) => ({ name, cards: this.store.columns.get(name).rows() })),
  );
  protected readonly renaming = signal<string | null>(null);
  protected readonly draft = draftOf(this.store.cards.item(this.renaming).slice('title'));
  /** What a screen reader says after a move by keyboard. */
  protected readonly announcement = signal('');
  readonly #document = inject(DOCUMENT);
  private readonly title = viewChild<ElementRef<HTMLInputElement>>('title');

  constructor() {
    afterRenderEffect(() => this.title()?.nativeElement.focus());
  }

  protected add(box: HTMLInputElement): void {
    if (box.value.trim()) this.store.addCard(box.value.trim());
    box.value = '';
  }

  protected rename(): void {
    const [id, title] = [this.renaming(), this.draft()?.trim()];
    if (id && title && this.draft.dirty()) this.store.renameCard(id, title);
    this.renaming.set(null);
  }

  /** The box also loses the focus when a render removes it, and no store may be written to then. */
  protected renameSoon(): void {
    queueMicrotask(() => this.rename());
  }

  protected drop({
    item,
    container,
    currentIndex,
    dropPoint,
  }: CdkDragDrop<string, string, string>): void {
    // The CDK can miss the last column that a quick drag has crossed into.
    const section = this.#document
      .elementFromPoint(dropPoint.x, dropPoint.y)
      ?.closest('[data-column]');
    const name = section?.getAttribute('data-column') ?? container.data;
    const others = this.#othersIn(name, item.data);
    this.held.set(null);
    this.store.moveCard(
      item.data,
      name,
      name === container.data ? others[currentIndex] : undefined,
    );
  }

  protected onKey(event: KeyboardEvent, { id, title, column }: Card, index: number): void {
    const step = STEPS[event.key];
    const target = step && COLUMNS[COLUMNS.indexOf(column) + step[0]];
    if (!target) return;
    event.preventDefault();
    this.store.moveCard(id, target, this.#othersIn(target, id)[Math.max(0, index + step[1])]);
    const place = this.store.columns.get(target).ids().indexOf(id) + 1;
    this.announcement.set(`${title} is card ${place} in ${target}.`);
  }

  /** The ids that a column shows, but one. */
  #othersIn(name: string, id: string): string[] {
    const { cards } = this.columns()[COLUMNS.indexOf(name)];
    return cards.map((card) => card.id).filter((other) => other !== id);
  }
}
