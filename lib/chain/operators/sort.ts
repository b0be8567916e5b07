import { compareText } from '../../base/text.ts';
import { escapeField } from '../../protocol/escapes.ts';
import { Group } from '../../script/groups.ts';
import { TopK } from '../../stats/top-k.ts';
import { keyField } from '../encoding/keys.ts';
import { RowJson } from '../encoding/rows.ts';
import { encodeValue, type Row } from '../encoding/values.ts';
import type { Node, SortNode } from '../graph/nodes.ts';
import { unwritable } from './faults.ts';
import { pushAll, type Receiver, type TaskServices, writer } from './operator.ts';
import { orderMarker, Place } from './place.ts';
import { keyWriter, type RecordLayout, type RecordReader, rowAdder, widthOf } from './records.ts';
import { asDeclared, type RowPrinter } from './result.ts';

// A record is ORDER...  ROW  (empty). The row is in the key, so that ties have an order too.

/** With a larger limit, a task sends all its rows rather than hold its best. */
const MOST_BEST_ROWS = 100_000;

export interface SortOrders {
  /**
   * Set on the sort that ends a chain whose last verb is no shuffle, so that its result is the same bytes on every
   * engine. It orders the rows as text, or as an earlier shuffle had them. Its node is then the chain's last.
   */
  implicit?: 'as printed' | 'as before';
  /**
   * The first sort field whose column may print different values alike. Parts are merged by what is printed, so rows
   * that print alike there must meet in one reducer, and the record has that text before the field itself.
   */
  roundedField?: number;
}

/** The sort that an operator stands for. */
export function sortOf(node: Node, { implicit }: SortOrders): SortNode {
  if (!implicit) return node as SortNode;
  return { verb: 'sortBy', order: [], parents: [node], site: node.site, fields: node.fields, sideInputs: {} };
}

export function sortLayout({ order, limit }: SortNode, { implicit, roundedField }: SortOrders): RecordLayout {
  const orderFields = widthOf(order) + (roundedField === undefined ? 0 : 1);
  return {
    keyFields: orderFields + 1,
    partitionFields: roundedField === undefined ? orderFields : roundedField + 1,
    isSingle: limit !== undefined || implicit === 'as before',
    isRowByRow: limit === undefined,
  };
}

/** `printer` prints as the result does. With a limit, only this task's best rows are sent. */
export function sortWriter(
  node: SortNode,
  orders: SortOrders,
  printer: RowPrinter,
  { output }: TaskServices,
): Receiver {
  const { limit = Infinity } = node;
  const keyOf = sortKeyWriter(node, orders, printer);
  if (limit > MOST_BEST_ROWS) {
    const addRow = rowAdder(node, rowJsonOf(node), output);
    return writer((row, place) => {
      const key = keyOf(row, place);
      output.beginLine();
      output.addRaw(key);
      output.addTab();
      addRow(row, place);
      output.addTab();
      output.endLine();
    });
  }
  const best = new TopK<string>(Math.max(1, limit), compareText);
  const offer = (row: unknown, place: Place): void => {
    const key = keyOf(row, place);
    if (best.worst !== undefined && compareText(key, best.worst) > 0) return;
    try {
      // A copy does not keep alive the chunks of input that its parts were cut from.
      best.offer(Buffer.from(`${key}\t${encodeValue(row)}\t\n`).toString());
    } catch (error) {
      throw unwritable(error, node, row, place);
    }
  };
  return writer(offer, () => best.ranked().forEach((line) => output.write(line)));
}

export function sortReader(node: SortNode): RecordReader {
  const json = rowJsonOf(node);
  function* upToLimit(records: Group): Generator<string> {
    let left = node.limit ?? Infinity;
    for (const record of Group.rest(records)) {
      if (left-- <= 0) return;
      yield record;
    }
  }
  return (records, account, push) =>
    records &&
    pushAll(upToLimit(records), (record) => {
      const end = record.endsWith('\t') ? record.length - 1 : record.length;
      const start = record.lastIndexOf('\t', end - 1);
      return push(json.readRow(record, start + 1, end), new Place(account, undefined, [record.slice(0, start)]));
    });
}

function rowJsonOf({ parents }: SortNode): RowJson {
  return new RowJson({ fields: parents[0].fields });
}

function sortKeyWriter(
  node: SortNode,
  { implicit, roundedField }: SortOrders,
  printer: RowPrinter,
): (row: unknown, place: Place) => string {
  if (implicit === 'as before') {
    const mark = orderMarker();
    return (_, place) => keyField(mark(place)) as string;
  }
  // Parts with no order are merged by each column in turn, as text.
  if (implicit === 'as printed') return (row) => keyField(printer.cellsOf(row).map(escapeField).join('\t')) as string;
  const exact = keyWriter(node.order, node);
  const column = roundedField === undefined ? undefined : printer.declared.get(node.order[roundedField].name);
  if (roundedField === undefined || !column) return exact;
  const asPrinted = keyWriter([node.order[roundedField]], node);
  return (row, place) => {
    const fields = exact(row, place).split('\t');
    const printed = asPrinted({ [column.name]: asDeclared((row as Row)[column.name], column) }, place);
    return fields.toSpliced(roundedField, 0, printed).join('\t');
  };
}
