import { closeSync } from 'node:fs';
import { chunksOf, openScratchFile, writeAll } from '../base/descriptors.ts';
import { textLines } from '../base/lines.ts';
import { Group } from '../script/groups.ts';
import { badRow, type Position } from './faults.ts';
import { ascending, keyAdder, keyReader } from './keys.ts';
import type { JoinNode, Row } from './nodes.ts';
import { rowAdder, type Writer } from './records.ts';
import { RowJson, type RowMaker, rowMaker } from './row-json.ts';
import { bothSidesHave } from './rows.ts';
import { type Host, pushAll, type Wait } from './stages.ts';

// A record is KEY...  SIDE  ROW  (empty). The right side's tag sorts first, so a reducer has a key's right rows before
// its left ones stream past. The row is in the key, so that the pairs come in the same order on every engine.
const TAGS = ['L', '>'];

/** Past this many characters, a key's right rows go to a file. */
const MOST_HELD = 1 << 22;

/** Stands behind a joined row whose missing side had no row at all to tell its fields by. */
const ALL_NULL: object = new Proxy(Object.create(null) as object, {
  get: (_, name) => (typeof name === 'string' ? null : undefined),
});

export function joinWriter(node: JoinNode, side: number, position: Position, { output }: Host): Writer {
  const { keys, type, parents } = node;
  const addKey = keyAdder(ascending(keys), node, position, output);
  const addRow = rowAdder(node, new RowJson(parents[side].fields, keys), position, output);
  const keepsUnmatched = type === 'full' || (type === 'left' && side === 0);
  return {
    write(row) {
      output.beginLine();
      addKey(row);
      if (!keepsUnmatched && keys.some((name) => matchesNothing((row as Row)[name]))) return;
      output.addRaw(TAGS[side]);
      output.addTab();
      addRow(row);
      output.addTab();
      output.endLine();
    },
  };
}

/** Pushes the joined rows of a key. */
export function joinReader(node: JoinNode, host: Host, push: (row: Row) => Wait): (group: Group) => Wait {
  const { keys, type } = node;
  const [left, right] = [new Side(node, 0, host), new Side(node, 1, host)];
  const readKey = keyReader(keys.length);
  let [leftNames, rightNames, make]: [unknown, unknown, RowMaker] = [undefined, undefined, rowMaker(keys)];
  const joined = (key: readonly unknown[], leftRecord: string | undefined, rightRecord: string | undefined): Row => {
    left.read(leftRecord);
    right.read(rightRecord);
    if (left.names !== leftNames || right.names !== rightNames) {
      [leftNames, rightNames, make] = [left.names, right.names, rowMaker(keys, left.names, right.names)];
      const shared = left.names.find((name) => right.names.includes(name));
      if (shared !== undefined) throw badRow(node.site, bothSidesHave(shared), make(key, left.values, right.values));
    }
    const row = make(key, left.values, right.values);
    return left.lacksFields || right.lacksFields ? (Object.setPrototypeOf(row, ALL_NULL) as Row) : row;
  };

  function* rowsOf(group: Group): Generator<Row> {
    const key = readKey(group.key);
    const canMatch = !key.some(matchesNothing);
    const rights = new Spool();
    let isMatched = false;
    try {
      for (const record of Group.rest(group)) {
        if (record[0] === TAGS[1]) rights.add(record);
        else if (canMatch && !rights.isEmpty) {
          isMatched = true;
          for (const other of rights.lines()) yield joined(key, record, other);
        } else if (type !== 'inner') yield joined(key, record, undefined);
      }
      if (type === 'full' && !isMatched) for (const other of rights.lines()) yield joined(key, undefined, other);
    } finally {
      rights.close();
    }
  }
  return (group) => pushAll(rowsOf(group), push);
}

/** The fields that one side gives to the next joined row. */
class Side {
  names: readonly string[] = [];
  values: readonly unknown[] = [];
  lacksFields = false;
  private latest: string | undefined = undefined;
  private readonly json: RowJson;
  private readonly missing: { names: string[]; nulls: null[]; isUnknown: boolean };

  constructor({ keys, parents, fieldLists }: JoinNode, side: number, host: Host) {
    const listed = fieldLists[side] && (host.side(fieldLists[side]) as string[]);
    const names = (parents[side].fields ?? listed ?? []).filter((name) => !keys.includes(name));
    this.json = new RowJson(parents[side].fields, keys);
    this.missing = { names, nulls: names.map(() => null), isUnknown: listed?.length === 0 };
  }

  /** A row with a list or an object in it is read anew for each pair, so that no two pairs share one. */
  read(record: string | undefined): void {
    const { json, missing } = this;
    if (record !== undefined && json.isFlat && record === this.latest) return;
    this.latest = record;
    this.lacksFields = record === undefined && missing.isUnknown;
    this.values = record === undefined ? missing.nulls : json.values;
    this.names =
      record === undefined
        ? missing.names
        : json.readValues(record, 2, record.length - Number(record.endsWith('\t'))).names;
  }
}

/** NaN is what an empty cell reads as in a number field, so it matches as little as null does. */
function matchesNothing(value: unknown): boolean {
  return value === null || value !== value;
}

/** Lines that can be read many times, in bounded memory. */
class Spool {
  isEmpty = true;
  private held: string[] = [];
  private heldLength = 0;
  private fd: number | undefined = undefined;

  add(line: string): void {
    this.isEmpty = false;
    this.held.push(line);
    this.heldLength += line.length + 16;
    if (this.heldLength < MOST_HELD) return;
    writeAll((this.fd ??= openScratchFile()), `${this.held.join('\n')}\n`);
    [this.held, this.heldLength] = [[], 0];
  }

  lines(): Iterable<string> {
    return this.fd === undefined ? this.held : this.spilledLines(this.fd);
  }

  close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
  }

  private *spilledLines(fd: number): Generator<string> {
    yield* textLines(chunksOf(fd, undefined, 0));
    yield* this.held;
  }
}
