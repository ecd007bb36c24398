import { Injectable } from '@angular/core';
import { EntityStore, SignalStore, undoHistory } from 'ngx-signal-store';

/** Something to do. */
export interface Todo {
  id: string;
  title: string;
  done: boolean;
}

/** The views of the list. */
export const FILTERS = ['all', 'active', 'completed'] as const;

/** The todos, which are saved and can be undone, and the filter, which lives in the URL. */
@Injectable({ providedIn: 'root' })
export class TodosStore extends SignalStore<{ todos: Todo[]; filter: (typeof FILTERS)[number] }> {
  readonly todos = new EntityStore(this.slice('todos'));
  readonly filter = this.slice('filter');
  readonly history = undoHistory(this, { pick: ['todos'] });
  readonly left = this.todos.select((todos) => todos.filter(({ done }) => !done).length);
  readonly visibleIds = this.select(({ todos, filter }) =>
    todos
      .filter(({ done }) => filter === 'all' || done === (filter === 'completed'))
      .map(({ id }) => id),
  );

  constructor() {
    super({ todos: [], filter: 'all' }, { name: 'todos', persist: { pick: ['todos'] } });
  }

  addTodo(title: string): void {
    if (title.trim()) {
      this.todos.add({ id: Math.random().toString(36).slice(2), title: title.trim(), done: false });
    }
  }

  markAll(done: boolean): void {
    this.todos.update(() => true, { done });
  }

  clearCompleted(): void {
    this.todos.remove(({ done }) => done);
  }
}
