import { Failure } from '../base/errors.ts';
import { formatDouble } from './java-numbers.ts';

export const AGGREGATE_REDUCER = 'org.apache.hadoop.mapred.lib.aggregate.ValueAggregatorReducer';

/** Folds the values under one key of `-reducer aggregate`. */
export interface Aggregator {
  add(value: string): void;
  report(): string;
  /** The values that a combiner passes on, where they are not just the report. */
  partials?(): string[];
}

const FUNCTIONS: Record<string, (mostUnique: number) => Aggregator> = {
  LongValueSum: () => folding(parseLong, (a, b) => BigInt.asIntN(64, a + b)),
  LongValueMax: () => folding(parseLong, (a, b) => (b > a ? b : a)),
  LongValueMin: () => folding(parseLong, (a, b) => (b < a ? b : a)),
  // Adding 0 turns -0 into 0, as a sum that starts from 0 does.
  DoubleValueSum: () =>
    folding(
      (text) => parseDouble(text) + 0,
      (a, b) => a + b,
      formatDouble,
    ),
  StringValueMax: () => folding(String, (a, b) => (b > a ? b : a)),
  StringValueMin: () => folding(String, (a, b) => (b < a ? b : a)),
  UniqValueCount: uniqueCount,
  ValueHistogram: histogram,
};

/** A key is `Function:id`. `mostUnique` is `aggregate.max.num.unique.values`. */
export function aggregatorFor(key: string, mostUnique: number): { id: string; aggregator: Aggregator } {
  const colon = key.indexOf(':');
  const wanted = key.slice(0, Math.max(0, colon)).toLowerCase();
  const name = Object.keys(FUNCTIONS).find((each) => each.toLowerCase() === wanted);
  if (!name) {
    throw new Failure(
      `aggregate cannot read the key "${key}". Write FUNCTION:ID, with one of ${Object.keys(FUNCTIONS).join(', ')}`,
    );
  }
  return { id: key.slice(colon + 1), aggregator: FUNCTIONS[name](mostUnique > 0 ? mostUnique : Infinity) };
}

function folding<T>(
  parse: (text: string) => T,
  fold: (a: T, b: T) => T,
  format: (value: T) => string = String,
): Aggregator {
  let state: T | undefined;
  return {
    add: (text) => void (state = state === undefined ? parse(text) : fold(state, parse(text))),
    report: () => format(state as T),
  };
}

function uniqueCount(most: number): Aggregator {
  const seen = new Set<string>();
  return {
    add: (value) => void (seen.size <= most && seen.add(value)),
    report: () => String(seen.size),
    partials: () => [...seen],
  };
}

function histogram(): Aggregator {
  const totals = new Map<string, bigint>();
  return {
    add(value) {
      const tab = value.lastIndexOf('\t');
      const [item, count] = tab < 0 ? [value, 1n] : [value.slice(0, tab), parseLong(value.slice(tab + 1))];
      totals.set(item, BigInt.asIntN(64, (totals.get(item) ?? 0n) + count));
    },
    partials: () => [...totals].map(([item, total]) => `${item}\t${total}`),
    report() {
      const counts = [...BigInt64Array.from(totals.values()).sort()];
      const { length } = counts;
      const mean =
        Number(
          BigInt.asIntN(
            64,
            counts.reduce((a, b) => a + b),
          ),
        ) / length;
      const deviation = Math.sqrt(counts.reduce((sum, count) => sum + (Number(count) - mean) ** 2, 0) / length);
      const ranks = [counts[0], counts[length >> 1], counts[length - 1]];
      return [length, ...ranks, formatDouble(mean), formatDouble(deviation)].join('\t');
    },
  };
}

function parseLong(text: string): bigint {
  const number = /^[+-]?\d+$/.test(text) ? BigInt(text) : undefined;
  if (number !== undefined && number === BigInt.asIntN(64, number)) return number;
  throw new Failure(`aggregate needs a 64-bit whole number, not "${text}"`);
}

function parseDouble(text: string): number {
  const match = /^[\0- ]*([+-]?)(?:(NaN|Infinity)|((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)[fFdD]?)[\0- ]*$/.exec(text);
  if (!match) throw new Failure(`aggregate needs a number, not "${text}"`);
  return Number(match[1] + (match[2] ?? match[3]));
}
