import { Group } from '../script/groups.ts';
import { badRow, mistake, type Position, shown, thrownBy } from './faults.ts';
import { fieldReader, rowMaker } from './fields.ts';
import { KeyTable, MOST_DEFERRED } from './key-table.ts';
import { addKeyField, keyField, keyReader, NO_KEY, notAKey, valueOfKey } from './keys.ts';
import { type AggregateNode, type Aggregation, type Callback, type Row, valueStreamsOf } from './nodes.ts';
import type { Writer } from './records.ts';
import { type Call, type Host, taskFor } from './stages.ts';
import { totalsFor } from './totals.ts';
import { NotPlainData } from './values.ts';

// A record is a group's key and then each aggregator's state. For countDistinct and quantile, each value is a record of
// its own, with the value in the key, so that the shuffle sorts them and no reducer holds them:
//
//   KEY  0  (empty)  STATE...     comes first, and tells a quantile how many values follow
//   KEY  1  VALUE    COUNT        the values of the first field that is needed so

const MOST_HEAP_BYTES = 32 << 20;
/** These take any number, in any order, so a row's numbers can wait until its key is found together with others. */
const DEFERRING = ['count', 'sum', 'mean', 'min', 'max'];
/** No count of these can overflow a sum. A larger number is added at once, so that an error can show its row. */
const LARGEST_DEFERRED = 1e280;

/** Combines rows in the script that makes them, and writes the groups' states whenever its table is full. */
export function aggregateWriter(node: AggregateNode, position: Position, host: Host): Writer {
  const { keys, aggregations } = node;
  const { output } = host;
  const call: Call = { row: undefined, rejects: 0 };
  const task = taskFor(node, position, host, call);
  const groups = new KeyTable();
  const totals = aggregations.map(([, each]) => totalsFor(each));
  const streams = valueStreamsOf(node);
  const values = new KeyTable();
  const streamOf = aggregations.map(([, each], index) => {
    const sends = (other: Aggregation): boolean => isStreamed(other) && isStreamed(each) && other.of === each.of;
    return aggregations.findIndex(([, other]) => sends(other)) === index ? streams.indexOf((each as Streamed).of) : -1;
  });
  const readers = aggregations.map(([, each]): ((row: unknown) => unknown) => {
    if (each.kind === 'count') return () => null;
    if (each.kind === 'accumulate') return (row) => (total: never) => each.add(total, row, task);
    const { of } = each;
    return typeof of === 'string' ? fieldReader(of) : (row) => of(row, task);
  });
  const needsNumber = aggregations.map(([, each]) => each.kind === 'quantile');

  const addValue = (index: number, group: number, value: unknown): boolean => {
    if (value === undefined || (needsNumber[index] && typeof value !== 'number' && typeof value !== 'bigint'))
      return false;
    if (streamOf[index] >= 0) {
      values.begin();
      values.add(group * streams.length + streamOf[index]);
      if (!values.add(value)) return false;
      values.find();
    }
    return totals[index].add(group, value);
  };

  // The table of keys counts the rows, so count() needs nothing more.
  const reading = [...aggregations.keys()].filter((i) => aggregations[i][1].kind !== 'count');
  const canDefer = aggregations.every(([, { kind }]) => DEFERRING.includes(kind));
  const deferred = aggregations.map(() => new Float64Array(MOST_DEFERRED));
  const addDeferred = (): void => {
    const count = groups.deferred;
    const found = groups.findDeferred();
    for (const i of reading) {
      const total = totals[i];
      const numbers = deferred[i];
      for (let row = 0; row < count; row++) if (!Number.isNaN(numbers[row])) total.add(found[row], numbers[row]);
    }
  };

  const flush = (): void => {
    addDeferred();
    const { size } = groups;
    const written: string[] = [];
    groups.take(keys.length, (fields, group, rows) => {
      output.beginLine();
      if (streams.length > 0) {
        written[group] = fields.map(keyField).join('\t') || NO_KEY;
        output.addRaw(`${written[group]}\t${tagOf(-1)}\t\t`);
      } else if (fields.length === 0) output.addRaw(`${NO_KEY}\t`);
      else for (let i = 0; i < fields.length; i++) addKeyField(fields[i], output);
      for (let i = 0; i < totals.length; i++) {
        if (i > 0) output.addTab();
        if (aggregations[i][1].kind === 'count') output.addDigits(rows);
        else output.addRaw(stateOf(i, group));
      }
      output.endLine();
    });
    values.take(2, ([place, value], _, times) => {
      const [group, stream] = [Math.floor((place as number) / streams.length), (place as number) % streams.length];
      output.write(`${written[group]}\t${tagOf(stream)}\t${keyField(value)}\t${times}\n`);
    });
    for (const each of totals) each.clear(size);
  };

  const stateOf = (index: number, group: number): string => {
    try {
      return totals[index].stateOf(group);
    } catch (error) {
      if (!(error instanceof NotPlainData)) throw thrownBy(node, error, aggregations[index][0]);
      throw mistake(node.site, `in the state of "${aggregations[index][0]}", ${error.describe()}`);
    }
  };

  const keyFields = keys.map(fieldReader);
  const given = readers.map((): unknown => null);
  /** Reads a row's values into `given`, and says whether they can wait. */
  const readRow = (row: unknown): boolean => {
    let canWait = canDefer;
    call.rejects = 0;
    for (let n = 0; n < reading.length; n++) {
      const i = reading[n];
      call.row = row;
      const value = (given[i] = readers[i](row));
      if (typeof value === 'number' && !(Math.abs(value) > LARGEST_DEFERRED)) deferred[i][groups.deferred] = value;
      else if (value === null) deferred[i][groups.deferred] = NaN;
      else canWait = false;
    }
    return canWait;
  };

  let untilWeighing = 0;
  const addAtOnce = (row: unknown): void => {
    const group = groups.find();
    for (const i of reading) {
      const value = given[i];
      if (value === null || value !== value || addValue(i, group, value)) continue;
      if (call.rejects > 0 && value === undefined) continue;
      throw badRow(node.site, cannotTake(aggregations[i][1], value), row, position);
    }
  };
  const isTooHeavy = (): boolean => {
    if (--untilWeighing >= 0) return false;
    untilWeighing = 64;
    return totals.reduce((bytes, { heapBytes }) => bytes + heapBytes, 0) > MOST_HEAP_BYTES;
  };

  return {
    write(row) {
      groups.begin();
      for (let i = 0; i < keyFields.length; i++) {
        if (!groups.add(keyFields[i](row))) throw badRow(node.site, notAKey(node.verb, keys[i], row), row, position);
      }
      try {
        if (!readRow(row)) addAtOnce(row);
        else if (groups.defer()) addDeferred();
        else return;
      } catch (error) {
        throw thrownBy(node, error, row, position);
      }
      if (groups.isFull || values.isFull || isTooHeavy()) flush();
    },
    end: flush,
  };
}

/** Makes the row of a group. Without a group, it makes the row of no rows at all. */
export function aggregateReader(node: AggregateNode): (group: Group | undefined) => Row {
  const { keys, aggregations } = node;
  const totals = aggregations.map(([, each]) => totalsFor(each));
  const streams = valueStreamsOf(node);
  const merge = (states: string): void => {
    // split() would take longer than all the rest of the merge.
    for (let i = 0, from = 0; i < totals.length; i++) {
      const to = i === totals.length - 1 ? states.length : states.indexOf('\t', from);
      totals[i].merge(0, states.slice(from, to));
      from = to + 1;
    }
  };
  const results = new Array<unknown>(totals.length);
  const setTotals = (): void => {
    for (let i = 0; i < totals.length; i++) {
      const { kind } = aggregations[i][1];
      results[i] = kind === 'quantile' ? null : kind === 'countDistinct' ? 0 : totals[i].resultOf(0);
    }
  };
  const fill = (group: Group | undefined): void => {
    for (const each of totals) each.clear(1);
    if (!group || streams.length === 0) {
      if (group) for (const states of Group.rest(group)) merge(states);
      return setTotals();
    }
    for (const part of group.groups()) {
      const stream = streams[parseInt(part.key[0], 10) - 1] as string | Callback | undefined;
      if (stream === undefined) {
        for (const states of Group.rest(part)) merge(states.slice(1));
        setTotals();
        continue;
      }
      const wanted = aggregations.flatMap(([, each], i) =>
        isStreamed(each) && each.of === stream ? [{ index: i, each, count: totals[i].resultOf(0) as number }] : [],
      );
      const shares = wanted.map(({ each }) => ('share' in each ? each.share : 0));
      const { distinct, quantiles } = readValues(part, wanted[0].count, shares);
      wanted.forEach(({ index, each }, i) => (results[index] = 'share' in each ? quantiles[i] : distinct));
    }
  };
  const readKey = keyReader(keys.length);
  const make = rowMaker(
    keys,
    aggregations.map(([name]) => name),
  );
  return (group) => {
    const key = readKey(group?.key ?? []);
    try {
      fill(group);
    } catch (error) {
      throw thrownBy(node, error, rowMaker(keys)(key));
    }
    return make(key, results);
  };
}

/** Passes once over `count` sorted values. */
function readValues(sorted: Group, count: number, shares: number[]): { distinct: number; quantiles: number[] } {
  const places = shares.map((share) => share * (count - 1));
  const [below, above] = [shares.map(() => NaN), shares.map(() => NaN)];
  let [distinct, passed] = [0, 0];
  for (const value of sorted.groups()) {
    const first = passed;
    distinct++;
    for (const times of Group.rest(value)) passed += Number(times);
    for (let i = 0; i < places.length; i++) {
      const [low, high] = [Math.floor(places[i]), Math.ceil(places[i])];
      if (low >= first && low < passed) below[i] = Number(valueOfKey(value.key[0]));
      if (high >= first && high < passed) above[i] = Number(valueOfKey(value.key[0]));
    }
  }
  return { distinct, quantiles: places.map((place, i) => between(below[i], above[i], place % 1)) };
}

/** It works from the nearer end, as NumPy does, so that the two agree to the last digit. */
function between(low: number, high: number, share: number): number {
  if (low === high) return low;
  return share < 0.5 ? low + (high - low) * share : high - (high - low) * (1 - share);
}

type Streamed = Aggregation & { of: string | Callback };

function isStreamed(aggregation: Aggregation): aggregation is Streamed {
  return aggregation.kind === 'countDistinct' || aggregation.kind === 'quantile';
}

function tagOf(stream: number): string {
  return `${stream + 1}`;
}

function cannotTake(aggregation: Aggregation, value: unknown): string {
  const { kind, of } = aggregation as Streamed;
  const call = `${kind}(${typeof of === 'string' ? `'${of}'` : '…'})`;
  if (value === undefined)
    return `${call} got undefined. Check the field's name, and use null for a value that is missing.`;
  const takes = ['sum', 'mean', 'quantile'].includes(kind) ? 'numbers' : 'text, numbers, bigints and booleans';
  return `${call} cannot take ${shown(value)}. It takes ${takes}.`;
}
