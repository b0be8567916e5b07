import { type Accumulator, notAState } from './accumulator.ts';

/** An exact sum, rounded once when it is read, so that the order of addition cannot change it. */
export class Sum implements Accumulator<number[]> {
  // The sum is these three and every part of rest, with nothing lost. Three hold nearly any real sum, even of squares.
  // They start as -0 so that V8 stores them as doubles from the first, and updates them in place.
  private high = -0;
  private low = -0;
  private lowest = -0;
  private rest: number[] | undefined = undefined;

  add(value: number): void {
    if (typeof value !== 'number') refuseText(value);
    const high = this.high + value;
    const carry = roundingError(this.high, value, high);
    this.high = high;
    if (carry === 0) return;
    const low = this.low + carry;
    const remainder = roundingError(this.low, carry, low);
    this.low = low;
    if (remainder === 0) return;
    const lowest = this.lowest + remainder;
    const lost = roundingError(this.lowest, remainder, lowest);
    this.lowest = lowest;
    if (lost !== 0) this.keep(lost, value);
  }

  /** The number nearest to the exact sum. */
  get value(): number {
    if (this.lowest === 0 && !this.rest) return this.high + this.low + 0;
    return nearestTo([this.high, this.low, this.lowest].reduce(grow, this.rest ?? []));
  }

  /** The sum as an integer, with every digit even past 2^53. Halves go away from zero. */
  get integer(): bigint {
    const { value } = this;
    if (Math.abs(value) < 2 ** 53) return BigInt(Math.sign(value) * Math.round(Math.abs(value)));
    const remainder = new Sum();
    remainder.merge([...this.toJSON(), -value]);
    return BigInt(value) + remainder.integer;
  }

  toJSON(): number[] {
    if (this.lowest !== 0 || this.rest) return [this.high, this.low, this.lowest, ...(this.rest ?? [])];
    return this.low === 0 ? [this.high] : [this.high, this.low];
  }

  merge(parts: number[]): void {
    if (!Array.isArray(parts) || parts.some((part) => typeof part !== 'number')) throw notAState('Sum', parts);
    for (const part of parts) this.add(part);
  }

  private keep(lost: number, value: number): void {
    if (!Number.isFinite(lost)) throw new RangeError(`A Sum cannot take ${value}. Test for empty cells first.`);
    this.rest = grow(this.rest ?? [], lost);
  }
}

/** Adding would join texts, and not sum them. */
function refuseText(value: unknown): void {
  if (typeof value !== 'string' && (typeof value !== 'object' || value === null)) return;
  throw new TypeError(`add() takes a number, not ${JSON.stringify(value)}. A group's json() gives numbers.`);
}

/** What `sum = a + b` lost to rounding, exactly (Knuth's two-sum). */
export function roundingError(a: number, b: number, sum: number): number {
  const bTaken = sum - a;
  return a - (sum - bTaken) + (b - bTaken);
}

/** Adds to parts that share no bits, smallest first, and keeps them so (Shewchuk's expansions). */
function grow(parts: number[], value: number): number[] {
  const grown: number[] = [];
  let carried = value;
  for (const part of parts) {
    const sum = carried + part;
    const error = roundingError(carried, part, sum);
    if (error !== 0) grown.push(error);
    carried = sum;
  }
  return carried === 0 ? grown : [...grown, carried];
}

function nearestTo(parts: number[]): number {
  let total = 0;
  for (let i = parts.length - 1; i >= 0; i--) {
    const sum = total + parts[i];
    const error = roundingError(total, parts[i], sum);
    total = sum;
    if (error === 0) continue;
    // If that was a tie, the smaller parts say which side of it the exact sum is on.
    const beyond = total + 2 * error;
    return i > 0 && Math.sign(parts[i - 1]) === Math.sign(error) && beyond - total === 2 * error ? beyond : total;
  }
  return total;
}
