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
import { draftOf, SignalStore } from 'ngx-signal-store';
import { RemoveButton } from '../shared/remove-button';
import { TodosStore } from './todos-store';

/** One todo, with a store of its own that is mounted on its row. */
@Component({
  selector: 'app-todo-item',
  imports: [FormsModule, RemoveButton],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'row', role: 'listitem' },
  template: `
    <input type="checkbox" [(ngModel)]="done" [attr.aria-label]="'Done: ' + title()" />
    @if (editing()) {
      <form class="grow row" (ngSubmit)="save()">
        <input
          #box
          class="grow"
          name="title"
          aria-label="Title"
          data-draft
          [(ngModel)]="draft"
          (blur)="saveSoon()"
          (keydown.escape)="stop()"
        />
      </form>
    } @else {
      <span class="grow" [class.done]="done()" (dblclick)="editing.set(true)">{{ title() }}</span>
    }
    <button type="button" [attr.aria-label]="'Edit ' + title()" (click)="editing.set(true)">
      Edit
    </button>
    <button type="button" [attr.aria-label]="'Delete ' + title()" (appRemove)="remove()">×</button>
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
  /** The typing outlasts a rename in another tab. */
  protected readonly draft = draftOf(this.#todo.slice('title'));
  protected readonly editing = signal(false);
  private readonly box = viewChild<ElementRef<HTMLInputElement>>('box');

  constructor() {
    afterRenderEffect(() => this.box()?.nativeElement.focus());
  }

  protected save(): void {
    const title = this.draft().trim();
    if (this.draft.dirty() && title) this.#todo.set('title', title);
    else if (this.draft.dirty()) this.remove();
    this.stop();
  }

  /** The box also loses the focus when a render removes it, and no store may be written to then. */
  protected saveSoon(): void {
    queueMicrotask(() => this.save());
  }

  protected stop(): void {
    this.draft.discard();
    this.editing.set(false);
  }

  protected remove(): void {
    this.#todos.remove(this.todoId());
  }
}
