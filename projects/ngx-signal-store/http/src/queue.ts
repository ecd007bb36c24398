import { Observable } from 'rxjs';

/** Gives an operator that lets the observables passed through it run one at a time, in order. */
export function oneAtATime(): <T>(source: Observable<T>) => Observable<T> {
  const turns: (() => void)[] = [];
  return (source) =>
    new Observable((subscriber) => {
      const turn = (): void => subscriber.add(source.subscribe(subscriber));
      subscriber.add(() => {
        const at = turns.indexOf(turn);
        turns.splice(at, 1);
        // Later, so that cancelling several calls in a row starts none of them.
        const [next] = turns;
        if (!at && next) queueMicrotask(() => turns[0] === next && next());
      });
      if (turns.push(turn) === 1) turn();
    });
}
