import type { Group } from '../../script/groups.ts';
import type { Output } from '../../script/output.ts';
import { fieldReader } from '../encoding/compiled.ts';
import { addKeyField, descendingField, keyField, NO_KEY } from '../encoding/keys.ts';
import type { RowJson } from '../encoding/rows.ts';
import type { Node, SortField } from '../graph/nodes.ts';
import { type Call, notAKey, unwritable } from './faults.ts';
import { type Push, pushAll, type Wait } from './operator.ts';
import { type Account, Place } from './place.ts';

// What the operators that shuffle have in common. Each has a layout, a writer and a reader.

/** What a step must know of an operator's records. */
export interface RecordLayout {
  keyFields: number;
  partitionFields: number;
  /** All the records must meet in one reducer. */
  isSingle: boolean;
  /** There is a record for each row, and not for each group, so the reducers have much to do. */
  isRowByRow: boolean;
}

/** Pushes the rows that a reducer's records give. `records` is undefined if there are none. */
export type RecordReader = (records: Group | undefined, account: Account, push: Push) => Wait;

/** A key with no field still takes one. */
export function widthOf(keys: readonly unknown[]): number {
  return Math.max(1, keys.length);
}

export function eachGroup(
  records: Group | undefined,
  keys: readonly string[],
  account: Account,
  visit: (group: Group, place: Place) => Wait,
): Wait {
  return (
    records && pushAll(records.groups(widthOf(keys)), (group) => visit(group, new Place(account, undefined, group.key)))
  );
}

type Adder = (row: unknown, place: Place) => void;

/** Adds a row's key fields to a line, each with its tab. */
export function keyAdder(order: readonly SortField[], call: Call, output: Output): Adder {
  if (order.length === 0 || order.some(({ descending }) => descending)) {
    const keyOf = keyWriter(order, call);
    return (row, place) => output.addRaw(`${keyOf(row, place)}\t`);
  }
  const readers = order.map(({ name }) => fieldReader(name));
  return (row, place) => {
    for (let i = 0; i < readers.length; i++) {
      if (!addKeyField(readers[i](row), output)) throw notAKey(call, order[i].name, row, place);
    }
  };
}

/** Makes a row's key fields, joined by tabs. */
export function keyWriter(order: readonly SortField[], call: Call): (row: unknown, place: Place) => string {
  const readers = order.map(({ name }) => fieldReader(name));
  return (row, place) => {
    let key = NO_KEY;
    for (let i = 0; i < order.length; i++) {
      const value = readers[i](row);
      const field = order[i].descending ? descendingField(value) : keyField(value);
      if (field === undefined) throw notAKey(call, order[i].name, row, place);
      key = i === 0 ? field : `${key}\t${field}`;
    }
    return key;
  };
}

/** Adds a row's JSON to a line. */
export function rowAdder(node: Node, json: RowJson, output: Output): Adder {
  return (row, place) => {
    try {
      json.write(row, output);
    } catch (error) {
      throw unwritable(error, node, row, place);
    }
  };
}
