import { compile, fieldReader } from '../../encoding/compiled.ts';
import { addKeyField, keyField, NO_KEY } from '../../encoding/keys.ts';
import { type KeyValue, NotPlainData, shown } from '../../encoding/values.ts';
import { lineOf, mistake } from '../../graph/faults.ts';
import type { AggregateNode, Aggregation, Callback } from '../../graph/nodes.ts';
import { Caller, REJECTED } from '../caller.ts';
import { badRow, notAKey, thrownBy } from '../faults.ts';
import { isPromise, type Receiver, type TaskServices, writer } from '../operator.ts';
import type { Place } from '../place.ts';
import { GroupTable, MOST_DEFERRED } from './group-table.ts';
import { isStreamed, STATES_TAG, type Streamed, valueStreamsOf } from './layout.ts';
import { type Totals, totalsFor } from './totals.ts';

const MOST_HEAP_BYTES = 32 << 20;
/** These take any number, in any order, so a row's numbers can wait until its key is found together with others. */
const DEFERRING = ['count', 'sum', 'mean', 'min', 'max'];
/** No count of these can overflow a sum. A larger number is added at once, so that an error can show its row. */
const LARGEST_DEFERRED = 1e280;

/** An aggregator that looks at each row. A plain `count()` is none, as the table of groups counts the rows. */
interface Reading {
  name: string;
  aggregation: Aggregation;
  read: (row: unknown, place: Place) => unknown;
  totals: Totals;
  /** The number of its stream of values, if it is the one that sends them. */
  stream: number | undefined;
  /** Its value of the latest row. */
  value: unknown;
  /** Its numbers of the rows that wait, with NaN for none. */
  deferred: Float64Array;
  hasSeenNaN: boolean;
  hasSeenValue: boolean;
}

/** Combines rows in the script that makes them, and writes the groups' states whenever its table is full. */
export function aggregateWriter(node: AggregateNode, services: TaskServices): Receiver {
  const combiner = new Combiner(node, services);
  return writer(
    (row, place) => combiner.add(row, place),
    () => combiner.end(),
  );
}

class Combiner {
  private readonly node: AggregateNode;
  private readonly services: TaskServices;
  private readonly groups = new GroupTable();
  /** Each distinct pair of a group's stream and a value. */
  private readonly values = new GroupTable();
  private readonly streams: number;
  private readonly keyFields: ((row: unknown) => unknown)[];
  /** One for each aggregator, and undefined for a plain `count()`. */
  private readonly states: (Reading | undefined)[];
  private readonly readings: Reading[];
  private readonly canDefer: boolean;
  private readonly readNumbers: NumberReader;
  private untilWeighing = 0;

  constructor(node: AggregateNode, services: TaskServices) {
    this.node = node;
    this.services = services;
    this.streams = valueStreamsOf(node).length;
    this.keyFields = node.keys.map(fieldReader);
    this.states = readingsOf(node, new Caller(node, services));
    this.readings = this.states.filter((reading) => reading !== undefined);
    this.canDefer = node.aggregations.every(([, { kind }]) => DEFERRING.includes(kind));
    this.readNumbers = numberReader(this.readings, this.canDefer);
  }

  add(row: unknown, place: Place): void {
    const { groups, keyFields, node } = this;
    groups.begin();
    for (let i = 0; i < keyFields.length; i++) {
      if (!groups.add(keyFields[i](row))) throw notAKey(node, node.keys[i], row, place);
    }
    try {
      if (!this.readRow(row, place)) this.addAtOnce(row, place);
      else if (groups.defer()) this.addDeferred();
      else return;
    } catch (error) {
      throw thrownBy(node, error, row, place);
    }
    if (groups.isFull || this.values.isFull || this.isTooHeavy()) this.flush();
  }

  end(): void {
    this.flush();
    for (const { name, aggregation, hasSeenNaN, hasSeenValue } of this.readings) {
      if (typeof (aggregation as Streamed).of !== 'function' || !(hasSeenNaN || hasSeenValue)) continue;
      const text = `the function of "${name}" gave NaN and never a value, so every row was skipped. Check the names of the fields that it reads.`;
      this.services.doubt(`${lineOf(this.node.site)}: ${text}`, !hasSeenValue);
    }
  }

  /** Reads a row's values, and says whether they can wait. */
  private readRow(row: unknown, place: Place): boolean {
    const { readings } = this;
    const at = this.groups.deferred;
    if (this.readNumbers(row, place, at)) return true;
    let canWait = this.canDefer;
    for (let i = 0; i < readings.length; i++) {
      const reading = readings[i];
      const { value } = reading;
      if (value !== value) reading.hasSeenNaN = true;
      if (typeof value === 'number' && !(Math.abs(value) > LARGEST_DEFERRED)) reading.deferred[at] = value;
      else if (value === null) reading.deferred[at] = NaN;
      else canWait = false;
    }
    return canWait;
  }

  private addDeferred(): void {
    const count = this.groups.deferred;
    const found = this.groups.findDeferred();
    for (const reading of this.readings) {
      const { totals, deferred } = reading;
      if (totals.addNumbers) {
        if (totals.addNumbers(found, deferred, count)) reading.hasSeenValue = true;
        continue;
      }
      for (let row = 0; row < count; row++) {
        if (Number.isNaN(deferred[row])) continue;
        totals.add(found[row], deferred[row]);
        reading.hasSeenValue = true;
      }
    }
  }

  private addAtOnce(row: unknown, place: Place): void {
    const group = this.groups.find();
    for (const reading of this.readings) {
      const { value, aggregation } = reading;
      if (value === null || value !== value) continue;
      reading.hasSeenValue = true;
      if (!this.addValue(reading, group)) throw badRow(this.node.site, cannotTake(aggregation, value), row, place);
    }
  }

  private addValue({ value, aggregation, stream, totals }: Reading, group: number): boolean {
    const isNumber = typeof value === 'number' || typeof value === 'bigint';
    if (value === undefined || isPromise(value) || (aggregation.kind === 'quantile' && !isNumber)) return false;
    if (stream !== undefined) {
      this.values.begin();
      this.values.add(group * this.streams + stream);
      if (!this.values.add(value)) return false;
      this.values.find();
    }
    return totals.add(group, value);
  }

  private isTooHeavy(): boolean {
    if (--this.untilWeighing >= 0) return false;
    this.untilWeighing = 64;
    return this.readings.reduce((bytes, { totals }) => bytes + totals.heapBytes, 0) > MOST_HEAP_BYTES;
  }

  private flush(): void {
    this.addDeferred();
    const { groups, states, streams } = this;
    const { output } = this.services;
    const { size } = groups;
    const keys: KeyValue[][] = [];
    const beginRecord = (key: readonly KeyValue[]): void => {
      output.beginLine();
      if (key.length === 0) output.addRaw(`${NO_KEY}\t`);
      for (let i = 0; i < key.length; i++) addKeyField(key[i], output);
    };
    groups.take(this.keyFields.length, (key, group, rows) => {
      beginRecord(key);
      if (streams > 0) {
        keys[group] = [...key];
        output.addRaw(`${STATES_TAG}\t\t`);
      }
      for (let i = 0; i < states.length; i++) {
        const reading = states[i];
        if (i > 0) output.addTab();
        if (reading) output.addRaw(this.stateOf(reading, group));
        else output.addDigits(rows);
      }
      output.endLine();
    });
    this.values.take(2, ([place, value], _, times) => {
      beginRecord(keys[Math.floor((place as number) / streams)]);
      output.addRaw(`${((place as number) % streams) + 1}\t${keyField(value)}\t${times}`);
      output.endLine();
    });
    for (const { totals } of this.readings) totals.clear(size);
  }

  private stateOf({ name, totals }: Reading, group: number): string {
    try {
      return totals.stateOf(group);
    } catch (error) {
      if (!(error instanceof NotPlainData)) throw thrownBy(this.node, error, name);
      throw mistake(this.node.site, `in the state of "${name}", ${error.describe()}`);
    }
  }
}

function readingsOf(node: AggregateNode, caller: Caller): (Reading | undefined)[] {
  const unsent = new Map(valueStreamsOf(node).map((of, stream) => [of, stream]));
  return node.aggregations.map(([name, aggregation]) => {
    const read = readerOf(aggregation, node, caller);
    const stream = isStreamed(aggregation) ? unsent.get(aggregation.of) : undefined;
    if (isStreamed(aggregation)) unsent.delete(aggregation.of);
    return (
      read && {
        name,
        aggregation,
        read,
        totals: totalsFor(aggregation),
        stream,
        value: null,
        deferred: new Float64Array(MOST_DEFERRED),
        hasSeenNaN: false,
        hasSeenValue: false,
      }
    );
  });
}

/** True if all of a row's values are ordinary numbers, which then wait at `at`. If not, each reading has its `value`. */
type NumberReader = (row: unknown, place: Place, at: number) => boolean;

/** Each reading is called from a place of its own, where V8 can inline it and need not box its number. */
function numberReader(readings: readonly Reading[], canDefer: boolean): NumberReader {
  const forEach = (code: (i: number) => string): string => readings.map((_, i) => code(i)).join('');
  const constants = readings.flatMap((reading, i): [string, unknown][] => [
    [`read${i}`, reading.read],
    [`deferred${i}`, reading.deferred],
  ]);
  return compile(
    `(row, place, at) => {
      ${forEach((i) => `const value${i} = read${i}(row, place);`)}
      if (${canDefer}${forEach((i) => ` && typeof value${i} === 'number' && Math.abs(value${i}) <= ${LARGEST_DEFERRED}`)}) {
        ${forEach((i) => `deferred${i}[at] = value${i};`)}
        return true;
      }
      ${forEach((i) => `readings[${i}].value = value${i};`)}
      return false;
    }`,
    { readings, ...Object.fromEntries(constants) },
  );
}

function readerOf(aggregation: Aggregation, { site }: AggregateNode, caller: Caller): Reading['read'] | undefined {
  if (aggregation.kind === 'accumulate') {
    return (row, place) => (total: never) => {
      const returned = caller.call((_, task) => aggregation.add(total, row, task), row, place);
      if (!isPromise(returned)) return;
      returned.then(undefined, () => {});
      throw badRow(site, `accumulate() ${CANNOT_WAIT}`, row, place);
    };
  }
  if (!('of' in aggregation)) return undefined;
  const { of } = aggregation;
  const read = typeof of === 'string' ? fieldReader(of) : callbackReader(of, caller);
  return aggregation.kind === 'count' ? (row, place) => asCounted(read(row, place)) : read;
}

function callbackReader(of: Callback, caller: Caller): Reading['read'] {
  return (row, place) => {
    const value = caller.callKeepingValue(of, row, place);
    return value === REJECTED ? null : value;
  };
}

/** 1 for a value that counts. What is skipped or refused stays as it is. */
function asCounted(value: unknown): unknown {
  if (value === false) return null;
  return value === null || value === undefined || value !== value || isPromise(value) ? value : 1;
}

const CANNOT_WAIT = 'got a promise, which it cannot wait for. Put what is async in a mapAsync() before groupBy().';

function cannotTake(aggregation: Aggregation, value: unknown): string {
  const { kind, of } = aggregation as Streamed;
  const call = `${kind}(${typeof of === 'string' ? `'${of}'` : '…'})`;
  if (isPromise(value)) return `${call} ${CANNOT_WAIT}`;
  if (value === undefined)
    return `${call} got undefined. Check the field's name, and use null for a value that is missing.`;
  const takes = ['sum', 'mean', 'quantile'].includes(kind) ? 'numbers' : 'text, numbers, bigints and booleans';
  return `${call} cannot take ${shown(value)}. It takes ${takes}.`;
}
