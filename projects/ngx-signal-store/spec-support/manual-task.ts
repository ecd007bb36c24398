import { task, TaskOptions } from 'ngx-signal-store';
import { Subject } from 'rxjs';
import { inScope } from './app';

/** A task whose runs the test ends by hand. */
export function manual<A = string>(options: TaskOptions<A, string> = {}) {
  const runs: { arg: A; signal: AbortSignal; reply: Subject<string> }[] = [];
  const [call, destroy] = inScope(() =>
    task((arg: A, { signal }) => {
      runs.push({ arg, signal, reply: new Subject() });
      return runs.at(-1)!.reply;
    }, options),
  );
  const succeed = (at: number, value = 'done') => (
    runs[at].reply.next(value),
    runs[at].reply.complete()
  );
  return {
    call,
    runs,
    destroy,
    succeed,
    fail: (at: number) => runs[at].reply.error(new Error('failed')),
  };
}
