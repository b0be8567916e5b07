import type { Accumulator } from '../stats/accumulator.ts';
import { callSiteOf, mistake, shown } from './faults.ts';
import type { Aggregation, Callback } from './nodes.ts';
import type { Aggregator, ChainTask, KeyValue, SumOf, TypeOfField } from './types.ts';

// Each aggregator takes a field's name or a function of the row. It skips null and NaN, and no order changes it.

type Amount = number | bigint | null;
type Field<Name extends string, Value> = { [Each in Name]: Value };
type Of<Row, Value, Side> = (row: Row, task: ChainTask<Side>) => Value;
type Source = string | Of<never, unknown, never>;

/** The number of rows. */
export function count(): Aggregator<unknown, number> {
  return typed({ kind: 'count' });
}

/** The exact sum, or 0. */
export function sum<Name extends string>(field: Name): Aggregator<Field<Name, Amount>, TypeOfField<Name, 'sum'>>;
export function sum<Row, Value extends Amount, Side>(of: Of<Row, Value, Side>): Aggregator<Row, SumOf<Value>, Side>;
export function sum(of: Source): unknown {
  return ofValues('sum', of);
}

export function mean<Name extends string>(field: Name): Aggregator<Field<Name, Amount>, number | null>;
export function mean<Row, Side>(of: Of<Row, Amount, Side>): Aggregator<Row, number | null, Side>;
export function mean(of: Source): unknown {
  return ofValues('mean', of);
}

export function min<Name extends string>(field: Name): Aggregator<Field<Name, KeyValue>, TypeOfField<Name, 'extreme'>>;
export function min<Row, Value extends KeyValue, Side>(of: Of<Row, Value, Side>): Aggregator<Row, Value | null, Side>;
export function min(of: Source): unknown {
  return ofValues('min', of);
}

export function max<Name extends string>(field: Name): Aggregator<Field<Name, KeyValue>, TypeOfField<Name, 'extreme'>>;
export function max<Row, Value extends KeyValue, Side>(of: Of<Row, Value, Side>): Aggregator<Row, Value | null, Side>;
export function max(of: Source): unknown {
  return ofValues('max', of);
}

/** The exact number of different values. */
export function countDistinct<Name extends string>(field: Name): Aggregator<Field<Name, KeyValue>, number>;
export function countDistinct<Row, Side>(of: Of<Row, KeyValue, Side>): Aggregator<Row, number, Side>;
export function countDistinct(of: Source): unknown {
  return ofValues('countDistinct', of);
}

/** The value below which `share` of them lie, interpolated as NumPy does by default. 0.5 gives the median. */
export function quantile<Name extends string>(
  field: Name,
  share: number,
): Aggregator<Field<Name, Amount>, number | null>;
export function quantile<Row, Side>(of: Of<Row, Amount, Side>, share: number): Aggregator<Row, number | null, Side>;
export function quantile(of: Source, share: number): unknown {
  if (typeof share === 'number' && share >= 0 && share <= 1) {
    return typed({ kind: 'quantile', of: of as string | Callback, share });
  }
  throw mistake(callSiteOf(quantile), `quantile() takes a share from 0 to 1, not ${shown(share)}.`);
}

/** Gives an accumulator of your own, to which `add` has added each of the group's rows. */
export function accumulate<Row, Total extends Accumulator, Side>(
  start: () => Total,
  add: (total: Total, row: Row, task: ChainTask<Side>) => unknown,
): Aggregator<Row, Total, Side> {
  if (typeof start === 'function' && typeof add === 'function')
    return typed({ kind: 'accumulate', start, add: add as never });
  throw mistake(
    callSiteOf(accumulate),
    'accumulate() takes a function that starts an accumulator, and one that adds a row.',
  );
}

function ofValues(kind: 'sum' | 'mean' | 'min' | 'max' | 'countDistinct', of: Source): unknown {
  return typed({ kind, of: of as string | Callback });
}

function typed<Typed>(aggregation: Aggregation): Typed {
  return aggregation as Typed;
}
