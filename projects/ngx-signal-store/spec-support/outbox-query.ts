import { QueryClient } from '@tanstack/query-core';
import { storeQuery } from 'ngx-signal-store/query';
import { sleep, until } from './app';
import type { Issue, useOutboxes } from './outbox';

type App = Awaited<ReturnType<ReturnType<typeof useOutboxes>['open']>>;

/** A query in a tab of useOutboxes, whose requests the spec answers by hand. */
export function query(app: App, config = {}, into = app.issues) {
  const replies: ((rows: Issue[]) => void)[] = [];
  const queryFn = () => new Promise<Issue[]>((resolve) => replies.push(resolve));
  const list = app.inject(() =>
    storeQuery(() => ({ queryKey: ['issues'], queryFn, networkMode: 'always' }), {
      into,
      ...config,
    }),
  );
  app.tick();
  const updates = () =>
    app.injector.get(QueryClient).getQueryState(['issues'])?.dataUpdateCount ?? 0;
  const answer = async (...rows: Issue[]) => {
    await until(() => replies.length);
    const before = updates();
    replies.shift()!(rows);
    // A reply waits until the outbox has read its storage. That of a cancelled request never lands.
    await until(() => updates() > before || replies.length);
    await sleep(5);
    app.tick();
  };
  const listed = () => (app.tick(), app.text(list.rows()));
  return { list, listed, answer, replies };
}
