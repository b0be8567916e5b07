import { compareText } from '../../../base/text.ts';
import { unescapeField } from '../../../protocol/escapes.ts';
import type { Accumulator } from '../../../stats/accumulator.ts';
import { roundingError, Sum } from '../../../stats/sum.ts';
import { keyField, valueOfKey } from '../../encoding/keys.ts';
import { decodeValue, encodeValue, type KeyValue, shown } from '../../encoding/values.ts';
import type { Aggregation } from '../../graph/nodes.ts';

/** One aggregator's state for many groups, each known by its number. A reducer uses only number 0. */
export interface Totals {
  /** `value` is neither null nor NaN. False if it is of a type that this aggregator cannot take. */
  add(group: number, value: unknown): boolean;
  /** Adds `numbers[i]` to `groups[i]`, for each i below `count` where that is not NaN. False if all were NaN. */
  addNumbers?(groups: Int32Array, numbers: Float64Array, count: number): boolean;
  /** The state as text with no tab. */
  stateOf(group: number): string;
  merge(group: number, state: string): void;
  resultOf(group: number): unknown;
  /** Empties the groups below `size`. */
  clear(size: number): void;
  /** Roughly the bytes that it holds outside its flat arrays. */
  readonly heapBytes: number;
}

export function totalsFor(aggregation: Aggregation): Totals {
  switch (aggregation.kind) {
    case 'sum':
    case 'mean':
      return new Sums(aggregation.kind);
    case 'min':
    case 'max':
      return new Extremes(aggregation.kind === 'min' ? -1 : 1);
    case 'accumulate':
      return new Accumulators(aggregation.start);
    default:
      // The values of a quantile travel apart, and only their number is kept here.
      return new Counts();
  }
}

const FIRST_GROUPS = 64;

function grown(cells: Float64Array, index: number): Float64Array {
  const larger = new Float64Array(2 * index);
  larger.set(cells);
  return larger;
}

/** A reducer empties one group at a time, and a loop does that sooner than a call of `fill` begins. */
function zero(cells: Float64Array, length: number): void {
  for (let at = Math.min(length, cells.length); at-- > 0;) cells[at] = 0;
}

class Counts implements Totals {
  readonly heapBytes = 0;
  private counts: Float64Array = new Float64Array(FIRST_GROUPS);

  add(group: number): boolean {
    if (group >= this.counts.length) this.counts = grown(this.counts, group);
    this.counts[group]++;
    return true;
  }

  stateOf(group: number): string {
    return `${this.counts[group] ?? 0}`;
  }

  merge(group: number, state: string): void {
    this.counts[group] += Number(state);
  }

  resultOf(group: number): number {
    return this.counts[group];
  }

  clear(size: number): void {
    zero(this.counts, size);
  }
}

/** What two doubles cannot hold of a sum. */
interface Overflow {
  small: Sum;
  whole: bigint | undefined;
  infinite: number;
}

/** Exact sums, as `Sum` keeps them. The state is the number of values and then the parts of the sum, joined by commas. */
class Sums implements Totals {
  /** For each group, its number of values and the two parts that hold nearly every sum. */
  private cells: Float64Array = new Float64Array(3 * FIRST_GROUPS);
  private readonly overflows = new Map<number, Overflow>();
  private readonly kind: 'sum' | 'mean';

  constructor(kind: 'sum' | 'mean') {
    this.kind = kind;
  }

  get heapBytes(): number {
    return 200 * this.overflows.size;
  }

  add(group: number, value: unknown): boolean {
    if (3 * group >= this.cells.length) this.cells = grown(this.cells, 3 * group);
    this.cells[3 * group]++;
    if (typeof value === 'number') this.addPart(group, value);
    else if (typeof value === 'bigint') this.addWhole(group, value);
    else return false;
    return true;
  }

  /** Within this loop no number is boxed for a call, which would take longer than adding it. */
  addNumbers(groups: Int32Array, numbers: Float64Array, count: number): boolean {
    let hasAdded = false;
    for (let i = 0; i < count; i++) {
      if (Number.isNaN(numbers[i])) continue;
      const at = 3 * groups[i];
      if (at >= this.cells.length) this.cells = grown(this.cells, at);
      this.cells[at]++;
      this.addPart(groups[i], numbers[i]);
      hasAdded = true;
    }
    return hasAdded;
  }

  stateOf(group: number): string {
    const { cells } = this;
    const at = 3 * group;
    if (at >= cells.length) return '0';
    const state = `${cells[at]},${cells[at + 1]}${cells[at + 2] === 0 ? '' : `,${cells[at + 2]}`}`;
    const overflow = this.overflows.get(group);
    if (!overflow) return state;
    return [
      state,
      ...overflow.small.toJSON(),
      overflow.infinite,
      ...(overflow.whole === undefined ? [] : [`${overflow.whole}n`]),
    ].join();
  }

  merge(group: number, state: string): void {
    for (let from = 0, to; from < state.length; from = to + 1) {
      to = state.indexOf(',', from);
      if (to < 0) to = state.length;
      const part = state.slice(from, to);
      if (from === 0) this.cells[3 * group] += Number(part);
      else if (part.endsWith('n')) this.addWhole(group, BigInt(part.slice(0, -1)));
      else this.addPart(group, Number(part));
    }
  }

  resultOf(group: number): unknown {
    const total = this.totalOf(group);
    const count = this.cells[3 * group];
    return this.kind === 'sum' ? total : count === 0 ? null : Number(total) / count;
  }

  clear(size: number): void {
    zero(this.cells, 3 * size);
    if (this.overflows.size > 0) this.overflows.clear();
  }

  private totalOf(group: number): number | bigint {
    const high = this.cells[3 * group + 1];
    const low = this.cells[3 * group + 2];
    const overflow = this.overflows.get(group);
    if (!overflow) return high + low;
    if (overflow.infinite !== 0) return overflow.infinite;
    const sum = new Sum();
    sum.merge([high, low, ...overflow.small.toJSON()]);
    if (overflow.whole === undefined) return sum.value;
    return Number.isInteger(sum.value) ? overflow.whole + sum.integer : Number(overflow.whole) + sum.value;
  }

  private addPart(group: number, value: number): void {
    const { cells } = this;
    const at = 3 * group + 1;
    const high = cells[at] + value;
    if (!Number.isFinite(high)) {
      if (Number.isFinite(value))
        throw new RangeError('the sum is larger than a number can be. Scale the values down.');
      return void (this.overflowOf(group).infinite += value);
    }
    const carry = roundingError(cells[at], value, high);
    cells[at] = high;
    if (carry === 0) return;
    const low = cells[at + 1] + carry;
    const lost = roundingError(cells[at + 1], carry, low);
    cells[at + 1] = low;
    if (lost !== 0) this.overflowOf(group).small.add(lost);
  }

  private addWhole(group: number, value: bigint): void {
    const overflow = this.overflowOf(group);
    overflow.whole = (overflow.whole ?? 0n) + value;
  }

  private overflowOf(group: number): Overflow {
    let overflow = this.overflows.get(group);
    if (!overflow) this.overflows.set(group, (overflow = { small: new Sum(), whole: undefined, infinite: 0 }));
    return overflow;
  }
}

/** The least or the greatest value, in the order of keys. */
class Extremes implements Totals {
  heapBytes = 0;
  private values: (KeyValue | undefined)[] = [];
  private readonly sign: number;

  constructor(sign: number) {
    this.sign = sign;
  }

  add(group: number, value: unknown): boolean {
    const { values, sign } = this;
    while (values.length <= group) values.push(undefined);
    const best = values[group];
    if (typeof value === 'number' && (typeof best === 'number' || best === undefined)) {
      if (best === undefined || (sign > 0 ? value > best : value < best)) values[group] = value + 0;
      return true;
    }
    const field = keyField(value);
    if (field === undefined) return false;
    if (best !== undefined && sign * compareText(field, keyField(best) ?? '') <= 0) return true;
    // Reading it back makes a copy, which does not keep alive the chunk that the text was cut from.
    values[group] = valueOfKey(unescapeField(field));
    this.heapBytes += 24 + 2 * (field.length - (typeof best === 'string' ? best.length + 13 : 0));
    return true;
  }

  stateOf(group: number): string {
    return keyField(this.resultOf(group)) ?? '';
  }

  merge(group: number, state: string): void {
    const value = valueOfKey(state.startsWith("'") ? unescapeField(state) : state);
    if (value !== null) this.add(group, value);
  }

  resultOf(group: number): unknown {
    return this.values[group] ?? null;
  }

  clear(size: number): void {
    // A reducer empties its one group for each key, and need not make a new list each time.
    if (size === 1) this.values[0] = undefined;
    else this.values = [];
    this.heapBytes = 0;
  }
}

// The size of a user's accumulator is not known. This guess lets a mapper hold about 50,000, as `summaryOf` does.
const ACCUMULATOR_BYTES = 640;

/** `add` takes a function that adds the row to the group's accumulator. */
class Accumulators implements Totals {
  private totals: Accumulator[] = [];
  private readonly start: () => Accumulator;

  constructor(start: () => Accumulator) {
    this.start = start;
  }

  get heapBytes(): number {
    return ACCUMULATOR_BYTES * this.totals.length;
  }

  add(group: number, addTo: unknown): boolean {
    (addTo as (total: Accumulator) => void)(this.resultOf(group));
    return true;
  }

  stateOf(group: number): string {
    return encodeValue(this.resultOf(group).toJSON(), 'state');
  }

  merge(group: number, state: string): void {
    this.resultOf(group).merge(decodeValue(state));
  }

  resultOf(group: number): Accumulator {
    return (this.totals[group] ??= this.started());
  }

  clear(): void {
    this.totals = [];
  }

  private started(): Accumulator {
    const total = this.start() as Partial<Accumulator> | undefined;
    if (typeof total?.merge === 'function' && typeof total.toJSON === 'function') return total as Accumulator;
    throw new TypeError(`accumulate() started with ${shown(total)}, and not an accumulator with merge() and toJSON().`);
  }
}
