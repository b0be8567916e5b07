import { Group } from '../../script/groups.ts';
import { type RowMaker, rowMaker } from '../encoding/compiled.ts';
import { addKeyField, keyReader } from '../encoding/keys.ts';
import { isSameList, RowJson } from '../encoding/rows.ts';
import { isPlainObject, type Row, shown } from '../encoding/values.ts';
import { mistake } from '../graph/faults.ts';
import { ascending, followsSort, type ReduceNode } from '../graph/nodes.ts';
import { ReturnWatch } from './callbacks.ts';
import { Caller, REJECTED } from './caller.ts';
import { badRow, guarded, thrownBy } from './faults.ts';
import {
  andThen,
  isPromise,
  type Push,
  pushAll,
  type Receiver,
  type TaskServices,
  type Wait,
  writer,
} from './operator.ts';
import { orderMarker, type Place } from './place.ts';
import { eachGroup, keyAdder, type RecordLayout, type RecordReader, rowAdder, widthOf } from './records.ts';

// A record is KEY...  ORDER...  ROW. After a sortBy(), the order is one field that gives the row's place in that sort.

export function reduceLayout(node: ReduceNode): RecordLayout {
  const partitionFields = widthOf(node.keys);
  const keyFields = partitionFields + (followsSort(node) ? 1 : node.order.length);
  return { keyFields, partitionFields, isSingle: node.keys.length === 0, isRowByRow: true };
}

export function reduceWriter(node: ReduceNode, { output }: TaskServices): Receiver {
  const addKey = keyAdder(ascending(node.keys), node, output);
  const addOrder = keyAdder(node.order, { site: node.site, verb: 'orderBy' }, output);
  const addRow = rowAdder(node, rowJsonOf(node), output);
  const mark = followsSort(node) ? orderMarker() : undefined;
  return writer((row, place) => {
    output.beginLine();
    addKey(row, place);
    if (mark) addKeyField(mark(place), output);
    else if (node.order.length > 0) addOrder(row, place);
    addRow(row, place);
    output.endLine();
  });
}

/** Calls the user's function for each group, and pushes the rows that it gives. */
export function reduceReader(node: ReduceNode, services: TaskServices): RecordReader {
  const caller = new Caller(node, services);
  const returns = new ReturnWatch(node, 'group', services);
  const readKey = keyReader(node.keys.length);
  const makeKey = rowMaker(node.keys);
  const withKey = keyPrefixer(node);
  const json = rowJsonOf(node);

  const reduceGroup = (group: Group, place: Place, push: Push): Wait => {
    const keyValues = readKey(group.key);
    const key = makeKey(keyValues);
    let latest: unknown;
    function* read(): Generator<unknown> {
      for (const rest of Group.rest(group))
        yield (latest = json.readRow(rest, rest.lastIndexOf('\t') + 1, rest.length));
    }
    const explain = (error: unknown): Error => {
      const failure = thrownBy(node, error, key);
      if (failure !== error && latest !== undefined) failure.message += `\n  last row read: ${shown(latest)}`;
      return failure;
    };
    const reduce = (_: unknown, task: object): unknown => {
      try {
        return node.fn(new GroupRows(node, read), makeKey(keyValues), task);
      } catch (error) {
        throw explain(error);
      }
    };
    const pushRow = (item: unknown): Wait => push(withKey(keyValues, item), place);
    const pushReturned = (returned: unknown): Wait => {
      returns.see(returned);
      if (returned === undefined || returned === null || returned === REJECTED) return undefined;
      if (typeof returned !== 'object' || !(Symbol.iterator in returned)) return pushRow(returned);
      return pushAll(guarded((returned as Iterable<unknown>)[Symbol.iterator](), explain), pushRow);
    };
    const returned = caller.callKeepingValue(reduce, key, place);
    if (!isPromise(returned)) return pushReturned(returned);
    return Promise.resolve(returned).then(pushReturned, (error: unknown) => Promise.reject(explain(error)));
  };
  return (records, account, push) =>
    andThen(
      eachGroup(records, node.keys, account, (group, place) => reduceGroup(group, place, push)),
      () => returns.report(),
    );
}

function rowJsonOf({ parents }: ReduceNode): RowJson {
  return new RowJson({ fields: parents[0].fields });
}

/** A group's rows. They are streamed, unless the user asks for `length` or an index, which reads them all into memory. */
class GroupRows {
  #held: unknown[] | undefined = undefined;
  #read: (() => Iterator<unknown>) | undefined;
  readonly #node: ReduceNode;

  constructor(node: ReduceNode, read: () => Iterator<unknown>) {
    this.#node = node;
    this.#read = read;
  }

  [Symbol.iterator](): Iterator<unknown> {
    const rows = this.#held?.values() ?? this.#read?.();
    this.#read = undefined;
    if (rows) return rows;
    throw mistake(
      this.#node.site,
      "reduce() read a group's rows twice, but they are streamed. Keep what you need on the first pass, or begin with [...rows].",
    );
  }

  static {
    // A proxy behind the prototype sees only the names that the class lacks, so it costs a plain loop nothing.
    const asArray = new Proxy(Object.prototype, {
      get(target, name, rows: GroupRows): unknown {
        if (typeof name !== 'string' || !/^(length|\d+)$/.test(name)) return Reflect.get(target, name, rows);
        return (rows.#held ??= [...rows])[name as 'length'];
      },
    });
    Object.setPrototypeOf(GroupRows.prototype, asArray);
  }
}

/** Puts the key's fields before those of what `reduce` gave. */
function keyPrefixer(node: ReduceNode): (key: readonly unknown[], item: unknown) => Row {
  const { keys, site } = node;
  let [fields, make]: [string[], RowMaker] = [[], rowMaker(keys)];
  let repeated: string[] = [];
  return (key, item) => {
    if (!isPlainObject(item) || Symbol.asyncIterator in item) {
      throw badRow(
        site,
        `reduce() gave ${shown(item)}. It must return or yield plain objects, such as { total }.`,
        rowMaker(keys)(key),
      );
    }
    const own = Object.keys(item);
    if (!isSameList(own, fields))
      [fields, make, repeated] = [own, rowMaker(keys, own), own.filter((name) => keys.includes(name))];
    for (const name of repeated) {
      if ([key[keys.indexOf(name)]].includes(item[name])) continue;
      throw badRow(site, `reduce() gave another value for "${name}", which is a field of the key. Rename it.`, item);
    }
    return make(key, Object.values(item));
  };
}
