import { checkNoMore, checkValue, type Expected, expected } from '../../base/settings.ts';
import type { Accumulator } from '../../stats/accumulator.ts';
import type { KeyValue } from '../encoding/values.ts';
import type { Aggregation, Callback } from '../graph/nodes.ts';
import { checkedCall } from './arguments.ts';
import type { Aggregator, ChainTask, SumOf, TypeOfField } from './types.ts';

// Each aggregator takes a field's name or a function of the row. It skips null and NaN, and no order changes it.

type Amount = number | bigint | null;
type Field<Name extends string, Value> = { [Each in Name]: Value };
type Of<Row, Value, Side> = (row: Row, task: ChainTask<Side>) => Value;
type Source = string | Of<never, unknown, never>;

const SOURCE: Expected = {
  what: "a field's name or a function of the row",
  accepts: (value) => typeof value === 'string' || typeof value === 'function',
};
const SHARE: Expected = {
  what: 'a share from 0 to 1',
  accepts: (value) => typeof value === 'number' && value >= 0 && value <= 1,
};

/** The number of rows, or of those whose value is not null, NaN or false. */
export function count(): Aggregator<unknown, number>;
export function count<Name extends string>(field: Name): Aggregator<Field<Name, unknown>, number>;
export function count<Row, Side>(of: Of<Row, unknown, Side>): Aggregator<Row, number, Side>;
export function count(of?: Source, ...spare: unknown[]): unknown {
  // SQL's count(*) counts every row.
  return of === undefined || of === '*' ? typed({ kind: 'count' }) : ofValues(count, 'count', of, spare);
}

/** The exact sum, or 0. */
export function sum<Name extends string>(field: Name): Aggregator<Field<Name, Amount>, TypeOfField<Name, 'sum'>>;
export function sum<Row, Value extends Amount, Side>(of: Of<Row, Value, Side>): Aggregator<Row, SumOf<Value>, Side>;
export function sum(of: Source, ...spare: unknown[]): unknown {
  return ofValues(sum, 'sum', of, spare);
}

export function mean<Name extends string>(field: Name): Aggregator<Field<Name, Amount>, number | null>;
export function mean<Row, Side>(of: Of<Row, Amount, Side>): Aggregator<Row, number | null, Side>;
export function mean(of: Source, ...spare: unknown[]): unknown {
  return ofValues(mean, 'mean', of, spare);
}

export function min<Name extends string>(field: Name): Aggregator<Field<Name, KeyValue>, TypeOfField<Name, 'extreme'>>;
export function min<Row, Value extends KeyValue, Side>(of: Of<Row, Value, Side>): Aggregator<Row, Value | null, Side>;
export function min(of: Source, ...spare: unknown[]): unknown {
  return ofValues(min, 'min', of, spare);
}

export function max<Name extends string>(field: Name): Aggregator<Field<Name, KeyValue>, TypeOfField<Name, 'extreme'>>;
export function max<Row, Value extends KeyValue, Side>(of: Of<Row, Value, Side>): Aggregator<Row, Value | null, Side>;
export function max(of: Source, ...spare: unknown[]): unknown {
  return ofValues(max, 'max', of, spare);
}

/** The exact number of different values. */
export function countDistinct<Name extends string>(field: Name): Aggregator<Field<Name, KeyValue>, number>;
export function countDistinct<Row, Side>(of: Of<Row, KeyValue, Side>): Aggregator<Row, number, Side>;
export function countDistinct(of: Source, ...spare: unknown[]): unknown {
  return ofValues(countDistinct, 'countDistinct', of, spare);
}

/** The value below which `share` of them lie, interpolated as NumPy does by default. 0.5 gives the median. */
export function quantile<Name extends string>(
  field: Name,
  share: number,
): Aggregator<Field<Name, Amount>, number | null>;
export function quantile<Row, Side>(of: Of<Row, Amount, Side>, share: number): Aggregator<Row, number | null, Side>;
export function quantile(of: Source, share: number, ...spare: unknown[]): unknown {
  checkedCall(quantile, () => {
    checkValue('The first argument of quantile()', of, SOURCE);
    checkValue('The second argument of quantile()', share, SHARE);
    checkNoMore('quantile()', spare, 'Give each share an aggregator of its own.');
  });
  return typed({ kind: 'quantile', of: of as string | Callback, share });
}

/** Gives an accumulator of your own, to which `add` has added each of the group's rows. */
export function accumulate<Row, Total extends Accumulator, Side>(
  start: () => Total,
  add: (total: Total, row: Row, task: ChainTask<Side>) => unknown,
): Aggregator<Row, Total, Side>;
export function accumulate(start: () => Accumulator, add: unknown, ...spare: unknown[]): unknown {
  checkedCall(accumulate, () => {
    checkValue('The first argument of accumulate(), which starts an accumulator,', start, expected.function);
    checkValue('The second argument of accumulate(), which adds a row,', add, expected.function);
    checkNoMore('accumulate()', spare, 'The accumulator merges itself, and a map() after it reads its value.');
  });
  return typed({ kind: 'accumulate', start, add: add as never });
}

function ofValues(
  aggregator: (...args: never[]) => unknown,
  kind: 'count' | 'sum' | 'mean' | 'min' | 'max' | 'countDistinct',
  of: Source,
  spare: unknown[],
): unknown {
  checkedCall(aggregator, () => {
    checkValue(`The argument of ${kind}()`, of, SOURCE);
    checkNoMore(`${kind}()`, spare, 'To combine fields, give it a function of the row.');
  });
  return typed({ kind, of: of as string | Callback });
}

function typed<Typed>(aggregation: Aggregation): Typed {
  return aggregation as Typed;
}
