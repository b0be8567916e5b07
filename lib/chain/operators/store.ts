import { escapeField, unescapeField } from '../../protocol/escapes.ts';
import { columnField, type EncodedBlock, RowBlock } from '../encoding/blocks.ts';
import type { Column } from '../encoding/column.ts';
import { compile, rowCode } from '../encoding/compiled.ts';
import { FieldTracker, isSameList } from '../encoding/rows.ts';
import { decodeValue, encodeValue, isPlainObject, type Row } from '../encoding/values.ts';
import type { Node } from '../graph/nodes.ts';
import { unwritable } from './faults.ts';
import { type Receiver, type TaskServices, type Wait, writer } from './operator.ts';
import { type Account, orderMarker, Place } from './place.ts';

// Rows that a step leaves for later ones, as they are used twice, held by tasks, or measured. A line has one row, or
// else a block of rows that have the same fields:
//
//   @STORE   ORDER  FILE  ROW
//   @@STORE  COUNT  FILE  NAMES  COLUMN...     each column is in base64

const BLOCK_ROWS = 2048;
const BLOCK_TEXT = 1 << 16;

export interface StoreOrders {
  /** It marks the lines. */
  id: string;
  /** A later script needs the order that the rows have here. */
  isOrdered?: boolean;
  inBlocks?: boolean;
  /** The only fields that are kept, where the plan is sure that every row has them. */
  sends?: readonly string[];
}

/** A line of a store. */
export type Stored = { store: string; file: string | undefined } & ({ order: string; json: string } | EncodedBlock);

/** Also notes how much memory the rows would take in a join's table. */
export function storeWriter(node: Node, orders: StoreOrders, { output, note }: TaskServices): Receiver {
  const { id, sends } = orders;
  const mark = orders.isOrdered ? orderMarker() : () => '';
  const tracker = new FieldTracker();
  const size = { rows: 0, bytes: 0 };
  let isRegular = true;
  let names = sends;
  let block: RowBlock | undefined;
  let file: string | undefined;
  const fileField = (): string => escapeField(file === undefined ? '' : `'${file}`);

  const flush = (): void => {
    if (!block || block.count === 0) return;
    size.bytes += block.size;
    const head = [`@@${id}`, block.count, fileField(), escapeField(JSON.stringify(names))];
    output.write(`${[...head, ...block.take()].join('\t')}\n`);
  };
  const hasUsualFields = (row: unknown): boolean => {
    if (sends) return true;
    if (!isPlainObject(row)) return false;
    const fields = tracker.fieldsOf(row);
    if (fields !== names && isSameList(fields, names ?? fields)) names = fields;
    return fields === names;
  };
  const write = (row: unknown, place: Place): void => {
    size.rows++;
    if (place.file !== file) flush();
    file = place.file;
    const isUsual = hasUsualFields(row);
    if (isUsual && orders.inBlocks) {
      block ??= new RowBlock(names ?? [], BLOCK_ROWS);
      block.add(row);
      if (block.count === BLOCK_ROWS || block.textLength > BLOCK_TEXT) flush();
      return;
    }
    isRegular &&= isUsual;
    const json = encodeValue(sends ? Object.fromEntries(sends.map((name) => [name, (row as Row)[name]])) : row);
    size.bytes += 2 * json.length;
    output.write(`@${id}\t${escapeField(mark(place))}\t${fileField()}\t${escapeField(json)}\n`);
  };
  return writer(
    (row, place) => {
      try {
        write(row, place);
      } catch (error) {
        throw unwritable(error, node, row, place);
      }
    },
    () => {
      flush();
      if (size.rows > 0) note({ kind: 'stored', store: id, ...size, fields: isRegular ? (names ?? null) : null });
    },
  );
}

/** Undefined for any other line, which is a record that an earlier step has keyed for a shuffle. */
export function parseStored(line: string): Stored | undefined {
  if (!line.startsWith('@')) return undefined;
  const [mark, second = '', fileField = '', fourth = '', ...columns] = line.split('\t');
  const file = fileField === '' ? undefined : unescapeField(fileField.slice(1));
  if (!mark.startsWith('@@'))
    return { store: mark.slice(1), file, order: unescapeField(second), json: unescapeField(fourth) };
  const names = JSON.parse(unescapeField(fourth)) as string[];
  return { store: mark.slice(2), file, count: Number(second), names, columns };
}

type BlockRowMaker = (columns: readonly Column[], at: number) => Row;

/** Pushes the rows of a store's lines, each an object of its own. */
export function storeReader(account: Account, { push }: Receiver): (stored: Stored) => Wait {
  const makers = new Map<string, BlockRowMaker>();
  return (stored) => {
    if ('json' in stored) return push(decodeValue(stored.json), new Place(account, stored.file, [stored.order]));
    const place = new Place(account, stored.file);
    const { columns, count } = new RowBlock(stored.names, stored.count).addBlock(stored).seal();
    const id = JSON.stringify(stored.names);
    const make =
      makers.get(id) ?? compile<BlockRowMaker>(`(columns, at) => (${rowCode(stored.names.map(columnField))})`);
    makers.set(id, make);
    const pushFrom = (start: number): Wait => {
      for (let at = start; at < count; at++) {
        const wait = push(make(columns, at), place);
        if (wait) return wait.then(() => pushFrom(at + 1));
      }
      return undefined;
    };
    return pushFrom(0);
  };
}
