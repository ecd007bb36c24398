import { Injectable } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { interval, map, timeInterval } from 'rxjs';

/** Counts row updates and animation frames, and gives both per second. */
@Injectable()
export class Meter {
  updates = 0;
  frames = 0;

  readonly perSecond = toSignal(
    interval(1000).pipe(
      timeInterval(),
      map(({ interval: ms }) => {
        const rates = { updates: (this.updates * 1000) / ms, frames: (this.frames * 1000) / ms };
        this.updates = this.frames = 0;
        return rates;
      }),
    ),
    { initialValue: { updates: 0, frames: 0 } },
  );
}
