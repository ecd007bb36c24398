import {
  afterRenderEffect,
  ChangeDetectionStrategy,
  Component,
  ElementRef,
  inject,
  input,
  signal,
  viewChild,
} from '@angular/core';
import { FormsModule } from '@angular/forms';
import { SignalStore } from 'ngx-signal-store';
import { TodosStore } from './todos-store';

/** One todo, with a store of its own that is mounted on its row. */
@Component({
  selector: 'app-todo-item',
  imports: [FormsModule],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'row', role: 'listitem' },
  template: `
    <input type="checkbox" [(ngModel)]="done" [attr.aria-label]="'Done: ' + title()" />
    @if (editing()) {
      <input
        #box
        class="grow"
        aria-label="Title"
        data-draft
        [value]="title()"
        (keydown.enter)="save(box.value)"
        (blur)="save(box.value)"
        (keydown.escape)="editing.set(false)"
      />
    } @else {
      <span class="grow" [class.done]="done()" (dblclick)="editing.set(true)">{{ title() }}</span>
    }
    <button type="button" [attr.aria-label]="'Edit ' + title()" (click)="editing.set(true)">
      Edit
    </button>
    <button type="button" [attr.aria-label]="'Delete ' + title()" (click)="remove()">×</button>
  `,
  styles: `
    :host {
      padding-block: 0.5rem;
      border-bottom: 1px solid var(--line);
    }
    span {
      overflow-wrap: anywhere;
    }
    .done {
      color: var(--muted);
      text-decoration: line-through;
    }
  `,
})
export class TodoItem {
  readonly todoId = input.required<string>();
  readonly #todos = inject(TodosStore).todos;
  readonly #todo = new SignalStore(this.#todos.item(this.todoId));

  protected readonly title = this.#todo.select('title');
  protected readonly done = this.#todo.slice('done');
  protected readonly editing = signal(false);
  private readonly box = viewChild<ElementRef<HTMLInputElement>>('box');

  constructor() {
    afterRenderEffect(() => this.box()?.nativeElement.focus());
  }

  protected save(title: string): void {
    if (!this.editing()) return;
    this.editing.set(false);
    if (title.trim()) this.#todo.set('title', title.trim());
    else this.remove();
  }

  protected remove(): void {
    this.#todos.remove(this.todoId());
  }
}
