import { compareText } from '../base/text.ts';
import { escapeField } from '../protocol/escapes.ts';
import { Group } from '../script/groups.ts';
import type { Output } from '../script/output.ts';
import { TopK } from '../stats/top-k.ts';
import { badRow, mistake, type Position, shown, thrownBy } from './faults.ts';
import { type RowMaker, rowMaker } from './fields.ts';
import { ascending, keyAdder, keyReader } from './keys.ts';
import { isShuffle, type Node, type ReduceNode, type Row, type SortNode } from './nodes.ts';
import { isSameList, RowJson } from './row-json.ts';
import { type Call, guarded, type Host, pushAll, taskFor, type Wait } from './stages.ts';
import { encodeValue, isPlainObject, NotPlainData } from './values.ts';

// The records that carry whole rows:
//
//   reduce   KEY...  ORDER...  ROW
//   sortBy   ORDER...  ROW  (empty)        the row is in the key, so that ties have an order too
//   stored   @NUMBER  ORDER  FILE  ROW     for rows that are used twice, or as a side input

/** With a larger limit, a task sends all its rows rather than hold its best. */
const MOST_BEST_ROWS = 100_000;

/** The end of a branch. */
export interface Writer {
  write: (row: unknown) => void;
  end?: () => void;
}

/** Adds a row's JSON to a line, or fails with the name of the field that would not arrive equal. */
export function rowAdder(node: Node, json: RowJson, position: Position, output: Output): (row: unknown) => void {
  return (row) => {
    try {
      json.write(row, output);
    } catch (error) {
      throw unwritable(error, node, row, position);
    }
  };
}

function rowEncoder(node: Node, position: Position): (row: unknown) => string {
  return (row) => {
    try {
      return encodeValue(row);
    } catch (error) {
      throw unwritable(error, node, row, position);
    }
  };
}

function unwritable(error: unknown, node: Node, row: unknown, position: Position): unknown {
  if (!(error instanceof NotPlainData)) return error;
  const where = isShuffle(node) ? `for the shuffle of ${node.verb}()` : 'for a later step';
  return badRow(node.site, `a row cannot be written ${where}: ${error.describe()}`, row, position);
}

/** Makes text whose byte order is the order in which the rows of a reducer come, whichever reducer it is. */
export function orderMarker(position: Position): () => string {
  let [key, group, count] = [position.key, '', 0];
  return () => {
    if (position.key !== key) {
      const next = (key = position.key).map(escapeField).join('\t');
      if (next !== group) [group, count] = [next, 0];
    }
    const digits = `${count++}`;
    return `${group}\t${String.fromCharCode(96 + digits.length)}${digits}`;
  };
}

export function storeWriter(node: Node, id: number, isOrdered: boolean, position: Position, host: Host): Writer {
  const encode = rowEncoder(node, position);
  const mark = isOrdered ? orderMarker(position) : () => '';
  return {
    write(row) {
      const file = position.file === undefined ? '' : `'${position.file}`;
      host.output.write(`@${id}\t${escapeField(mark())}\t${escapeField(file)}\t${escapeField(encode(row))}\n`);
    },
  };
}

export function reduceWriter(node: ReduceNode, position: Position, { output }: Host): Writer {
  const addKey = keyAdder(ascending(node.keys), node, position, output);
  const addOrder = keyAdder(node.order, { site: node.site, verb: 'orderBy' }, position, output);
  const addRow = rowAdder(node, new RowJson(node.parents[0].fields), position, output);
  return {
    write(row) {
      output.beginLine();
      addKey(row);
      if (node.order.length > 0) addOrder(row);
      addRow(row);
      output.endLine();
    },
  };
}

/** Calls the user's `reduce` for a group, and pushes the rows that it gives. */
export function reduceReader(
  node: ReduceNode,
  position: Position,
  host: Host,
  push: (row: Row) => Wait,
): (group: Group) => Wait {
  const call: Call = { row: undefined, rejects: 0 };
  const task = taskFor(node, position, host, call);
  const [readKey, makeKey, withKey] = [keyReader(node.keys.length), rowMaker(node.keys), keyPrefixer(node)];
  const json = new RowJson(node.parents[0].fields);
  return (group) => {
    const keyValues = readKey(group.key);
    const key = makeKey(keyValues);
    let latest: unknown;
    const explain = (error: unknown): Error => {
      const failure = thrownBy(node, error, key);
      if (failure !== error && latest !== undefined) failure.message += `\n  last row read: ${shown(latest)}`;
      return failure;
    };
    let isRead = false;
    function* read(): Generator<unknown> {
      for (const rest of Group.rest(group))
        yield (latest = json.readRow(rest, rest.lastIndexOf('\t') + 1, rest.length));
    }
    const rows = {
      [Symbol.iterator](): Iterator<unknown> {
        if (isRead)
          throw mistake(
            node.site,
            "reduce() read a group's rows twice, but they are streamed. Keep what you need on the first pass.",
          );
        isRead = true;
        return read();
      },
    };
    const pushRow = (item: unknown): Wait => push(withKey(keyValues, item));
    const pushReturned = (returned: unknown): Wait => {
      if (returned === undefined || returned === null) return undefined;
      if (typeof returned !== 'object' || !(Symbol.iterator in returned)) return pushRow(returned);
      return pushAll(guarded((returned as Iterable<unknown>)[Symbol.iterator](), explain), pushRow);
    };
    let returned: unknown;
    try {
      call.row = key;
      returned = node.fn(rows, makeKey(keyValues), task);
    } catch (error) {
      throw explain(error);
    }
    if (typeof (returned as Promise<unknown> | undefined)?.then !== 'function') return pushReturned(returned);
    return Promise.resolve(returned).then(pushReturned, (error: unknown) => Promise.reject(explain(error)));
  };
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

/** With a limit, only this task's best rows are sent. */
export function sortWriter(
  node: SortNode,
  keyOf: (row: unknown) => string,
  position: Position,
  { output }: Host,
): Writer {
  const { limit = Infinity } = node;
  if (limit > MOST_BEST_ROWS) {
    const addRow = rowAdder(node, new RowJson(node.parents[0].fields), position, output);
    return {
      write(row) {
        const key = keyOf(row);
        output.beginLine();
        output.addRaw(key);
        output.addTab();
        addRow(row);
        output.addTab();
        output.endLine();
      },
    };
  }
  const encode = rowEncoder(node, position);
  const best = new TopK<string>(Math.max(1, limit), compareText);
  return {
    write(row) {
      const key = keyOf(row);
      if (best.worst !== undefined && compareText(key, best.worst) > 0) return;
      // A copy does not keep alive the chunks of input that its parts were cut from.
      best.offer(Buffer.from(`${key}\t${encode(row)}\t\n`).toString());
    },
    end: () => best.ranked().forEach((line) => output.write(line)),
  };
}

export function* sortedRows(
  { limit = Infinity, parents }: SortNode,
  records: Group,
  position: Position,
): Generator<unknown> {
  const json = new RowJson(parents[0].fields);
  let rows = 0;
  for (const record of Group.rest(records)) {
    if (rows++ >= limit) return;
    const end = record.endsWith('\t') ? record.length - 1 : record.length;
    const start = record.lastIndexOf('\t', end - 1);
    position.key = [record.slice(0, start)];
    yield json.readRow(record, start + 1, end);
  }
}
