import { ErrorHandler } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideSignalStoreTesting } from 'ngx-signal-store/testing';
import { IssueStore } from './offline';

// Shown in docs/testing.md

import { provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { provideStoreQuery } from 'ngx-signal-store/query';

/** Runs effects, and lets requests go out and replies come in. */
async function settle() {
  TestBed.tick();
  await new Promise((resolve) => setTimeout(resolve));
}

it('shows a new title at once, and takes it back if the server refuses', async () => {
  TestBed.configureTestingModule({
    providers: [
      provideSignalStoreTesting(),
      provideStoreQuery({ defaultOptions: { queries: { retry: false } } }),
      provideHttpClient(),
      provideHttpClientTesting(),
      { provide: ErrorHandler, useValue: { handleError: () => undefined } },
    ],
  });
  const store = TestBed.inject(IssueStore);
  const server = TestBed.inject(HttpTestingController);
  await settle();
  server.expectOne('/api/issues').flush([{ id: 1, title: 'Old' }]);
  await settle();

  const result = store.rename({ id: 1, title: 'New' });
  expect(store.list.rows()[0].title).toBe('New');
  await settle();
  server.expectOne('/api/issues/1').flush({}, { status: 422, statusText: 'Refused' });

  expect((await result).status).toBe('error');
  expect([store.list.rows()[0].title, store.outbox.rejected().length]).toEqual(['Old', 1]);
});
