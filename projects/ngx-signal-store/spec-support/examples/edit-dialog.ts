import { Component, computed, inject, Injectable, input, signal } from '@angular/core';
import { draftOf, EntityStore, SignalStore, task } from 'ngx-signal-store';

// Shown in docs/drafts.md

import { HttpClient, HttpErrorResponse } from '@angular/common/http';
import { form, FormField, required, submit } from '@angular/forms/signals';
import { CanDeactivateFn } from '@angular/router';

interface Contact {
  id: number;
  name: string;
  email: string;
}

type Edit = Pick<Contact, 'id'> & Partial<Contact>;

@Injectable({ providedIn: 'root' })
export class ContactStore extends EntityStore<Contact> {
  private readonly http = inject(HttpClient);

  readonly save = task(
    ({ id, ...changes }: Edit) => this.http.patch<Contact>(`/api/contacts/${id}`, changes),
    {
      key: (edit) => edit.id,
      optimistic: (edit) => this.update(edit.id, edit),
      onSuccess: (contact) => this.upsert(contact),
      onError: () => undefined, // The dialog shows it.
    },
  );

  constructor() {
    super([], { name: 'contacts' });
  }
}

@Component({
  selector: 'app-contact-dialog',
  imports: [FormField],
  template: `
    <input [formField]="fields.name" aria-label="Name" />
    <input [formField]="fields.email" aria-label="Email" />
    <p role="alert">{{ fields.email().errors().at(0)?.message }}</p>
    @if (theirName(); as name) {
      <p>Someone else has changed the name to {{ name }}.</p>
      <button (click)="draft.slice('name').set(name)">Take theirs</button>
    }
    <button (click)="save()" [disabled]="!draft.dirty()">Save</button>
    <button (click)="draft.discard()">Cancel</button>
    <p role="alert">{{ failed() ? 'The contact was not saved.' : '' }}</p>
  `,
})
export class ContactDialog {
  readonly id = input.required<number>();
  private readonly store = inject(ContactStore);

  // A store that is mounted on the row is never `undefined`, which suits `form()`.
  private readonly contact = new SignalStore(this.store.item(this.id));
  readonly draft = draftOf(this.contact);
  readonly fields = form(this.draft, (contact) =>
    required(contact.email, { message: 'Enter an email address.' }),
  );
  readonly theirName = computed(
    () => this.draft.conflicts().some(([field]) => field === 'name') && this.contact.state().name,
  );

  readonly failed = signal(false);

  save() {
    return submit(this.fields, async () => {
      const sent = this.draft();
      const result = await this.store.save({ id: sent.id, ...this.draft.changes() });
      if (sent.id !== this.id()) return undefined;
      this.failed.set(result.status === 'error');
      if (result.status === 'error') {
        const { status, error } = result.error as HttpErrorResponse;
        if (status === 422) {
          return { kind: 'server', message: error.email, fieldTree: this.fields.email };
        }
      }
      // The server may have tidied the values. Take those, unless the user has gone on typing.
      const { name, email } = { ...sent, ...this.draft.changes() };
      if (result.status === 'success' && name === sent.name && email === sent.email) {
        this.draft.discard();
      }
      return undefined;
    });
  }
}

// In the route: canDeactivate: [confirmLeaving]
export const confirmLeaving: CanDeactivateFn<ContactDialog> = ({ draft }) =>
  !draft.dirty() || confirm('Leave without saving?');
