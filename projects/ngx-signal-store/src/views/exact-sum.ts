/** Above this size, the rounding error of an addition could overflow. */
const HUGE = 1e290;

/** A sum without rounding errors, so that taking a number out again leaves no trace of it. */
export class ExactSum {
  /** Their exact sum is that of the ordinary numbers. They grow in size, and their digits do not overlap. */
  readonly #parts: number[] = [];
  /** How often each number that is huge, infinite or `NaN` is in the sum. */
  readonly #extremes = new Map<number, number>();

  /** The sum, rounded once. */
  get value(): number {
    let sum = this.#rounded();
    for (const [value, count] of this.#extremes) sum += value * count;
    return sum;
  }

  /** Puts a number in or, with a `sign` of -1, takes it out. */
  add(value: number, sign: 1 | -1 = 1): void {
    if (!(Math.abs(value) < HUGE)) {
      const count = (this.#extremes.get(value) ?? 0) + sign;
      return void (count ? this.#extremes.set(value, count) : this.#extremes.delete(value));
    }
    const parts = this.#parts;
    let carry = value * sign;
    let length = 0;
    for (const part of parts) {
      const error = roundingError(carry, part);
      carry += part;
      if (error) parts[length++] = error;
    }
    parts[length++] = carry;
    if (parts.length > length) parts.length = length;
  }

  #rounded(): number {
    const parts = this.#parts;
    let sum = 0;
    for (let at = parts.length - 1; at >= 0; at--) {
      const error = roundingError(sum, parts[at]);
      sum += parts[at];
      if (!error) continue;
      // The smaller parts count only if they break a tie between two roundings.
      const tie = !roundingError(sum, 2 * error);
      return tie && Math.sign(error) === Math.sign(parts[at - 1]) ? sum + 2 * error : sum;
    }
    return sum;
  }
}

/** What `a + b` loses. This is Knuth's two-sum. */
function roundingError(a: number, b: number): number {
  const sum = a + b;
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB);
}
