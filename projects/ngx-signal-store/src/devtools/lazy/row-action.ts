import type { Commit } from '../../core/root';
import type { Library } from '../library';
import type { DevtoolsAction } from '../options';
import type { Listed } from './stores';

/** Names a row, when asked: by the given action, else the method that wrote, else what it did. */
export function rowAction(
  library: Library,
  stores: readonly Listed[],
  commits: readonly Commit[],
  site?: Error,
): () => DevtoolsAction {
  const describe = (): DevtoolsAction => {
    const [first] = commits;
    const [{ write }, another] = commits.flatMap(({ operations }) => operations);
    const given = first.action ?? (another ? undefined : write.action);
    const name =
      given ??
      (site && commits.map((commit) => library.methodName(commit, site)).find(Boolean)) ??
      (another ? 'batch' : library.actionOf(first));
    return {
      type: `[${stores.map((store) => store.name).join(', ')}] ${name}`,
      origin: library.originOf(first),
    };
  };
  let action: DevtoolsAction | undefined;
  return () => (action ??= describe());
}
