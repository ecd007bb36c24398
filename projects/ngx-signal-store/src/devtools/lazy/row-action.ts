import type { Commit } from '../../core/write';
import type { Kit } from '../kit';
import type { DevtoolsAction } from '../options';
import { methodName } from './method-name';
import type { Listed } from './stores';

/** Names a row, when asked: by the given action, else the method that wrote, else what it did. */
export function rowAction(
  kit: Kit,
  stores: readonly Listed[],
  commits: readonly Commit[],
  site?: Error,
): () => DevtoolsAction {
  const [commit] = commits;
  const [write] = commit.writes;
  const single = commits.length === 1 && commit.writes.length === 1;
  const origin = write.origin ?? 'local';
  const given = commit.action ?? (single ? write.action : undefined);
  const fallback = commits.length > 1 ? 'batch' : kit.actionOf(commit);
  const writers =
    origin === 'local' && !write.background ? [write.owner, ...stores.map(({ root }) => root)] : [];
  let action: DevtoolsAction | undefined;
  const method = (): string | undefined =>
    site && writers.map((owner) => owner && methodName(owner.store, site)).find(Boolean);
  return () =>
    (action ??= {
      type: `[${stores.map(({ name }) => name).join(', ')}] ${given ?? method() ?? fallback}`,
      origin,
    });
}
