import { TestBed } from '@angular/core/testing';
import { unprotected } from 'ngx-signal-store/testing';
import { startApp } from '../../spec-support/app';
import { BookStore, MailStore } from '../../spec-support/examples/shared-logic';

describe("the manual's shared logic", () => {
  beforeEach(() => void startApp());

  it('pages two stores, each by its own keys', async () => {
    const [books, mail] = [TestBed.inject(BookStore), TestBed.inject(MailStore)];
    await books.load(Promise.resolve(Array.from({ length: 21 }, (_, id) => ({ id }))));
    unprotected(mail).set('inbox', ['a', 'b', 'c', 'd', 'e']);
    books.pages.go(9);
    mail.pages.go(2);
    expect([books.pages.rows(), mail.pages.rows(), mail.snapshot().view.page]).toEqual([
      [{ id: 20 }],
      ['c', 'd'],
      2,
    ]);
  });

  it('selects in both', () => {
    const [{ chosen }, { starred }] = [TestBed.inject(BookStore), TestBed.inject(MailStore)];
    [1, 2, 1].forEach(chosen.toggle);
    starred.toggle('a');
    expect([chosen.has(1), chosen.count(), starred.has('a')]).toEqual([false, 1, true]);
  });

  it('tracks the requests of both', async () => {
    const [books, { sending }] = [TestBed.inject(BookStore), TestBed.inject(MailStore)];
    const both = [books.load(Promise.reject(new Error())), sending.track(Promise.resolve())];
    expect(sending.status()).toBe('pending');
    await Promise.all(both);
    expect([books.request.status(), sending.status()]).toEqual(['failed', 'done']);
  });
});
