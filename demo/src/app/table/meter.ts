import { Injectable } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { interval, map, timeInterval } from 'rxjs';

/** Counts writes and redrawn rows, and gives both per second. */
@Injectable()
export class Meter {
  writes = 0;
  renders = 0;

  readonly perSecond = toSignal(
    interval(1000).pipe(
      timeInterval(),
      map(({ interval: ms }) => {
        const rates = { writes: (this.writes * 1000) / ms, renders: (this.renders * 1000) / ms };
        this.writes = this.renders = 0;
        return rates;
      }),
    ),
    { initialValue: { writes: 0, renders: 0 } },
  );
}
