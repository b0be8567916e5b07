import { columnField } from '../../encoding/blocks.ts';
import { compile, type Field, fieldCode, rowCode } from '../../encoding/compiled.ts';
import { FieldTracker } from '../../encoding/rows.ts';
import { decodeValue, encodeField, isPlainObject, NotPlainData, type Row, shown } from '../../encoding/values.ts';
import { type JoinNode, type JoinSide, LEFT, onlyFilters, otherSide, RIGHT } from '../../graph/nodes.ts';
import { unwritable } from '../faults.ts';
import { type Push, type Receiver, stage, type TaskServices, type Wait } from '../operator.ts';
import type { Place } from '../place.ts';
import { type FlatTable, NO_ROW } from './flat-table.ts';
import { fieldsOfPair, type JoinOrders, MissingSide, pairTest } from './joined-rows.ts';
import { JoinKey } from './key.ts';
import { reportJoin } from './tally.ts';

// One side is held whole, and the other streams past it. There are no records, but the rows are those that a shuffle
// would give: each is new, shares no list with another, and has been checked to be plain data.

export interface MapSideOrders extends JoinOrders {
  held: JoinSide;
  /** Where the streamed side has `sends`, those of them that may not be plain data. */
  unchecked?: readonly string[];
}

/** Compiled for the fields of some streamed rows. */
interface Makers {
  check: (row: unknown) => void;
  pair: (row: unknown, at: number) => Row;
  /** The streamed row alone, or beside a missing side. */
  alone: (row: unknown) => Row;
}

/** Compiling for more sets of fields than this would take memory without end, so they are compiled again. */
const MOST_MAKERS = 200;

/** `joined` is the place of every row that it gives. */
export function mapSideJoin(
  node: JoinNode,
  orders: MapSideOrders,
  table: FlatTable,
  joined: Place,
  services: TaskServices,
  next: Receiver,
): Receiver {
  const { push } = next;
  const { held } = orders;
  const key = new JoinKey(node, otherSide(held));
  const missing = node.type === 'left' ? new MissingSide(node, orders, RIGHT, services) : undefined;
  const makersFor = makerFinder(node, orders, table, missing);
  const passes = pairTest(node, services);
  const heldRow = compile<(at: number) => Row>(`(at) => (${rowCode(table.rows.names.map(columnField))})`, {
    columns: table.rows.columns,
  });
  // Each task may match any row of a left side that all of them hold.
  const matchedBits = held === LEFT ? Buffer.alloc((table.rows.count + 7) >> 3) : undefined;
  let [streamed, matched] = [0, 0];

  const pushPairs = (row: unknown, first: number, makers: Makers): Wait => {
    for (let at = first; at !== NO_ROW; at = table.after(at)) {
      if (matchedBits) matchedBits[at >> 3] |= 1 << (at & 7);
      const wait = push(makers.pair(row, at), joined);
      if (!wait) continue;
      // The streamed row may be its reader's, which moves on.
      const [kept, rest] = [{ ...(row as Row) }, table.after(at)];
      return wait.then(() => pushPairs(kept, rest, makers));
    }
    return undefined;
  };
  const somePairPasses = (left: Row, first: number): boolean => {
    for (let at = first; at !== NO_ROW; at = table.after(at)) if (passes?.(left, heldRow(at), joined)) return true;
    return false;
  };
  const join: Push = (row, place) => {
    streamed++;
    const first = key.read(row, place) ? table.find(key) : NO_ROW;
    let makers: Makers;
    try {
      makers = makersFor(row);
      makers.check(row);
    } catch (error) {
      throw unwritable(error, node, row, place);
    }
    const hasMatch = first !== NO_ROW && (!passes || somePairPasses(makers.alone(row), first));
    if (hasMatch) matched++;
    if (onlyFilters(node.type))
      return hasMatch === (node.type === 'semi') ? push(makers.alone(row), joined) : undefined;
    if (hasMatch) return pushPairs(row, first, makers);
    return missing && push(missing.complete(makers.alone(row)), joined);
  };

  return stage(join, next, () => {
    const seen = matchedBits
      ? {
          kinds: [table.kinds, key.kinds] as const,
          left: 0,
          matched: 0,
          held: { rows: table.rows.count, matched: matchedBits.toString('base64') },
        }
      : { kinds: [key.kinds, table.kinds] as const, left: streamed, matched };
    reportJoin(node, { join: orders.node, ...seen }, services);
  });
}

function makerFinder(
  node: JoinNode,
  orders: MapSideOrders,
  table: FlatTable,
  missing: MissingSide | undefined,
): (row: unknown) => Makers {
  const { sends } = orders.sides[otherSide(orders.held)];
  if (sends) {
    const makers = makersOf(sends, orders.unchecked ?? sends, node, orders, table, missing);
    return () => makers;
  }
  const tracker = new FieldTracker();
  const known = new Map<string, Makers>();
  let latest: { names: readonly string[]; makers: Makers } | undefined;
  return (row) => {
    if (!isPlainObject(row)) throw new NotPlainData(shown(row));
    const names = tracker.fieldsOf(row);
    if (names === latest?.names) return latest.makers;
    if (known.size > MOST_MAKERS) known.clear();
    const id = JSON.stringify(names);
    const makers = known.get(id) ?? makersOf(names, names, node, orders, table, missing);
    known.set(id, makers);
    latest = { names, makers };
    return makers;
  };
}

function makersOf(
  names: readonly string[],
  unchecked: readonly string[],
  node: JoinNode,
  orders: MapSideOrders,
  { rows }: FlatTable,
  missing: MissingSide | undefined,
): Makers {
  const { held } = orders;
  const constants = { columns: rows.columns, own: ownCopy, checked };
  const streamedField = (name: string): Field => [name, `own(${fieldCode('row', name)})`];
  const compileRow = (
    heldNames: readonly string[],
    heldField: (name: string) => Field,
    row: unknown,
  ): Makers['pair'] => {
    const sides = held === LEFT ? [heldNames, names] : [names, heldNames];
    const fields = fieldsOfPair(node, orders, sides, () => row).map(({ name, from }): Field => {
      const [, code] = (from === 'either' ? LEFT : from) === held ? heldField(name) : streamedField(name);
      // A record's key has no -0.
      return [name, from === 'either' && node.hasKeyFirst ? `((key) => (key === 0 ? 0 : key))(${code})` : code];
    });
    return compile(`(row, at) => (${rowCode(fields)})`, constants);
  };
  // These are compiled at their first row, since two sides may share a name for as long as no row has both.
  const makers: Makers = {
    check: compile(
      `(row) => { ${unchecked.map((name) => `checked(${fieldCode('row', name)}, ${JSON.stringify(name)});`).join('')} }`,
      constants,
    ),
    pair(row, at) {
      makers.pair = compileRow(rows.names, (name) => columnField(name, rows.names.indexOf(name)), row);
      return makers.pair(row, at);
    },
    alone(row) {
      makers.alone = missing
        ? (compileRow(missing.fieldsBeside(names), (name) => [name, 'null'], row) as Makers['alone'])
        : compile(`(row) => (${rowCode(names.map(streamedField))})`, constants);
      return makers.alone(row);
    },
  };
  return makers;
}

/** It throws `NotPlainData`. */
function checked(value: unknown, name: string): void {
  if (typeof value !== 'number' && typeof value !== 'string') encodeField(value, name);
}

function ownCopy(value: unknown): unknown {
  return typeof value === 'object' && value !== null ? decodeValue(encodeField(value, '')) : value;
}
