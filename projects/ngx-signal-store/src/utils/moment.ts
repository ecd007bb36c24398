/** A point in time. It gives what the clock would have shown then, had it been set as it is now. */
export type Moment = () => number;

/** A smaller difference between the two clocks is drift. */
const TOLERANCE_MS = 1000;

/** The moment that the clock, as it is set now, calls `time`. */
export function momentAt(time = Date.now()): Moment {
  const offset = clockOffset();
  return () => {
    // The steady clock stands still while a machine sleeps, so a step forward means nothing.
    const shift = Math.round(clockOffset() - offset);
    return shift < -TOLERANCE_MS ? time + shift : time;
  };
}

function clockOffset(): number {
  return Date.now() - performance.now();
}
