import { PLATFORM_ID, untracked } from '@angular/core';
import { SignalStoreError, ɵlifetimes } from 'ngx-signal-store';
import { inBrowser } from './in-browser';
import { onServer } from './on-server';
import type {
  Outbox,
  OutboxOptions,
  OutboxRun,
  OutboxTask,
  OutboxTaskOptions,
  Definition,
} from './types';

/**
 * Creates a saved queue of calls to a server. Their writes show at once, and they are sent in order
 * whenever the network allows, from whichever tab is open then.
 *
 * @example
 * readonly outbox = outbox({ name: 'issues' });
 * readonly edit = this.outbox.task(
 *   'edit',
 *   (edit: Edit, { idempotencyKey }) =>
 *     this.http.patch(`/api/issues/${edit.id}`, edit, { headers: { 'Idempotency-Key': idempotencyKey } }),
 *   { optimistic: (edit) => this.issues.update(edit.id, edit) },
 * );
 */
export function outbox(options: OutboxOptions): Outbox {
  const refuse = (advice: string): never => {
    throw new SignalStoreError('bad-argument', `outbox:${options?.name ?? ''}`, advice);
  };
  if (!options?.name) refuse('Give the outbox a name. It is part of the storage key.');
  if (options.keepOnLogout && typeof options.key !== 'function') {
    refuse(
      'keepOnLogout needs a key function that names the user, or the next user would send these calls.',
    );
  }
  if (!((options.delay ?? 0) >= 0)) refuse('The delay must be 0 or more.');
  const injector = ɵlifetimes.requireInjector('outbox', options);
  const isServer = injector.get(PLATFORM_ID, null) === 'server';
  const { define, ...members } = untracked(() =>
    isServer ? onServer(injector) : inBrowser(options, injector),
  );
  const names = new Set<string>();

  function task<A, R>(
    name: string,
    run: OutboxRun<A, R>,
    callbacks?: OutboxTaskOptions<A, R>,
  ): OutboxTask<A, R> {
    if (names.has(name)) refuse(`Two tasks are named "${name}". Give each its own name.`);
    names.add(name);
    return define(name, { ...callbacks, run } as Definition) as OutboxTask<A, R>;
  }

  return { ...members, task };
}
