import { provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { TestBed } from '@angular/core/testing';
import { provideRouter, Router, withComponentInputBinding } from '@angular/router';
import { RouterTestingHarness } from '@angular/router/testing';
import { sleep, startApp } from '../../spec-support/app';
import {
  confirmLeaving,
  ContactDialog,
  ContactStore,
} from '../../spec-support/examples/edit-dialog';

describe("the manual's edit dialog", () => {
  const ada = { id: 1, name: 'Ada', email: 'ada@example.com' };

  async function open() {
    const routes = [
      {
        path: ':id',
        component: ContactDialog,
        canDeactivate: [confirmLeaving],
        resolve: { id: () => 1 },
      },
      { path: '', children: [] },
    ];
    startApp({}, [
      provideHttpClient(),
      provideHttpClientTesting(),
      provideRouter(routes, withComponentInputBinding()),
    ]);
    const store = TestBed.inject(ContactStore);
    store.add(ada);
    const harness = await RouterTestingHarness.create();
    const { draft } = await harness.navigateByUrl('/1', ContactDialog);
    const page = harness.routeNativeElement!;
    const box = (label: string) => page.querySelector<HTMLInputElement>(`[aria-label=${label}]`)!;
    const render = async () => (await sleep(), harness.detectChanges());
    return {
      store,
      draft,
      box,
      text: () => render().then(() => page.textContent),
      request: () => TestBed.inject(HttpTestingController).expectOne('/api/contacts/1'),
      type: (label: string, value: string) => (
        Object.assign(box(label), { value }).dispatchEvent(new Event('input')),
        render()
      ),
      click: (name: string) => (
        [...page.querySelectorAll('button')].find((button) => button.textContent === name)!.click(),
        render()
      ),
    };
  }

  it("sends only the changes, and shows the server's values afterwards", async () => {
    const { type, click, request, box, draft, text } = await open();
    await type('Name', ' Ada L ');
    await click('Save');
    const patch = request();
    patch.flush({ ...ada, name: 'Ada L' });
    await text();
    expect([patch.request.body, box('Name').value, draft.dirty()]).toEqual([
      { name: ' Ada L ' },
      'Ada L',
      false,
    ]);
  });

  it("shows the server's objection at its field, and keeps the typing", async () => {
    const { store, type, click, request, box, text } = await open();
    await type('Email', 'taken');
    await click('Save');
    request().flush({ email: 'That is taken.' }, { status: 422, statusText: 'Invalid' });
    expect(await text()).toContain('That is taken.');
    expect([box('Email').value, store.snapshot()]).toEqual(['taken', [ada]]);
    await type('Email', 'free');
    expect(await text()).not.toContain('That is taken.');
  });

  it('can save again after another failure', async () => {
    const { store, type, click, request, text } = await open();
    await type('Name', 'Mine');
    await click('Save');
    request().flush({}, { status: 500, statusText: 'Down' });
    expect(await text()).toContain('not saved');
    await click('Save');
    request().flush({ ...ada, name: 'Mine' });
    expect([await text(), store.item(1)()?.name]).toEqual([
      jasmine.stringMatching(/^(?!.*not saved)/),
      'Mine',
    ]);
  });

  it('offers the other value in a conflict', async () => {
    const { store, type, click, box, text } = await open();
    await type('Name', 'Mine');
    store.update(1, { name: 'Theirs' });
    expect([await text(), box('Name').value]).toEqual([
      jasmine.stringContaining('name to Theirs'),
      'Mine',
    ]);
    await click('Take theirs');
    expect([await text(), box('Name').value]).toEqual([
      jasmine.stringMatching(/^(?!.*Someone)/),
      'Theirs',
    ]);
  });

  it('asks before it is left with edits, and not after Cancel', async () => {
    const ask = spyOn(window, 'confirm').and.returnValue(false);
    const { type, click } = await open();
    const leave = () => TestBed.inject(Router).navigateByUrl('/');
    await type('Name', 'Mine');
    expect(await leave()).toBeFalse();
    await click('Cancel');
    expect([await leave(), ask.calls.count()]).toEqual([true, 1]);
  });
});
