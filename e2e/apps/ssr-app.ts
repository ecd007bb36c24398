import '@angular/compiler';
import { Component, inject, Injectable, InjectionToken } from '@angular/core';
import { provideClientHydration } from '@angular/platform-browser';
import { provideSignalStore, SignalStore, task } from 'ngx-signal-store';
import { outbox } from 'ngx-signal-store/offline';

/** On the server, the user of this request, whose name takes a while to look up. */
export const USER = new InjectionToken<Promise<string>>('user');

@Injectable({ providedIn: 'root' })
export class PageStore extends SignalStore<{
  user: string;
  since?: Date;
  notes: string[];
  visits?: number;
}> {
  constructor() {
    super(
      { user: '', notes: [] },
      { name: 'page', transfer: true, persist: { pick: ['notes'], restore: 'after-render' } },
    );
  }
}

@Component({
  selector: 'app-root',
  template: `
    <h1>{{ store.state().user }}</h1>
    <time>{{ store.state().since?.getUTCFullYear() }}</time>
    <b>{{ store.state().visits }}</b>
    @for (note of store.state().notes; track $index) {
      <p>{{ note }}</p>
    } @empty {
      <i>No notes</i>
    }
    <button (click)="store.set('notes', ['saved'])">Add</button>
  `,
})
export class App {
  readonly store = inject(PageStore);
  /** What the first render shows, which must be what the server rendered. */
  readonly first = this.store.snapshot();

  constructor() {
    Object.assign(globalThis, { firstNotes: this.first.notes });
    const user = inject(USER, { optional: true });
    const onSuccess = (name: string) =>
      this.store.setState({ user: name, since: new Date('2020-06-01') });
    // Only the task keeps the server from rendering before the name is known.
    if (user) void task(() => user, { onSuccess })();
    const visit = outbox({ name: 'visits' }).task(
      'visit',
      () => new Promise<number>((resolve) => setTimeout(resolve, 20, 7)),
      { onSuccess: (visits) => this.store.set('visits', visits) },
    );
    if (user) void visit();
  }
}

export const providers = [provideClientHydration(), provideSignalStore()];
