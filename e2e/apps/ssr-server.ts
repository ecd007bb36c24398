import { App, providers, USER } from './ssr-app';
import { ErrorHandler } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';

export const errors: unknown[] = [];

export function render(user: Promise<string>) {
  const own = [
    provideServerRendering(),
    { provide: USER, useValue: user },
    { provide: ErrorHandler, useValue: { handleError: (error: unknown) => errors.push(error) } },
  ];
  return renderApplication(
    (context) => bootstrapApplication(App, { providers: [...providers, ...own] }, context),
    {
      document:
        '<!doctype html><html><head><link rel="icon" href="data:,"></head><body><app-root></app-root><script type="module" src="/ssr-client.js"></script></body></html>',
    },
  );
}
