export const AGGREGATES = ['avg', 'min', 'max'] as const;
export type Aggregate = (typeof AGGREGATES)[number];

/** A vector times a power of two, which changes no digit of it but keeps its squares within a double's range. */
export interface Direction {
  values: Float64Array;
  sumOfSquares: number;
}

/** Every printed similarity is computed here, so that ties fall the same way whichever screen found the triple. */
export function cosine(x: Direction, y: Direction): number {
  return dot(x.values, y.values) / Math.sqrt(x.sumOfSquares * y.sumOfSquares);
}

/** Undefined for an all-zero vector, which has no direction. */
export function directionOf(vector: Float64Array): Direction | undefined {
  const peak = peakOf(vector);
  if (peak === 0) return undefined;
  // Applied twice, as the whole factor for a denormal would overflow.
  const factor = 2 ** -Math.round(Math.log2(peak) / 2);
  const values = new Float64Array(vector.length);
  for (let day = 0; day < values.length; day++) values[day] = vector[day] * factor * factor;
  return { values, sumOfSquares: dot(values, values) };
}

/** The direction of the day-by-day aggregate of two series. */
export function combinedDirection(a: Float64Array, b: Float64Array, aggregate: Aggregate): Direction | undefined {
  const combined = new Float64Array(a.length);
  for (let day = 0; day < a.length; day++) {
    // The sum points the same way as the average, and halving would round a denormal.
    if (aggregate === 'avg') combined[day] = a[day] + b[day];
    else combined[day] = aggregate === 'min' ? Math.min(a[day], b[day]) : Math.max(a[day], b[day]);
  }
  return directionOf(peakOf(combined) < Infinity ? combined : a.map((value, day) => value / 2 + b[day] / 2));
}

/** The largest magnitude. */
export function peakOf(vector: Float64Array): number {
  let peak = 0;
  for (let day = 0; day < vector.length; day++) {
    const size = Math.abs(vector[day]);
    if (size > peak) peak = size;
  }
  return peak;
}

// Four sums in a fixed order take half the time of one, which shows when a threshold matches millions.
function dot(x: Float64Array, y: Float64Array): number {
  const days = x.length;
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let day = 0;
  for (; day + 3 < days; day += 4) {
    a += x[day] * y[day];
    b += x[day + 1] * y[day + 1];
    c += x[day + 2] * y[day + 2];
    d += x[day + 3] * y[day + 3];
  }
  for (; day < days; day++) a += x[day] * y[day];
  return a + b + c + d;
}
