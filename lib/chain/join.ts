import { closeSync } from 'node:fs';
import { chunksOf, openScratchFile, writeAll } from '../base/descriptors.ts';
import { TAB, textLines } from '../base/lines.ts';
import { Group } from '../script/groups.ts';
import type { Compiled } from './compile.ts';
import { badRow, type Position } from './faults.ts';
import { fieldReader, type RowMaker, rowMaker } from './fields.ts';
import { ascending, keyAdder, keyReader } from './keys.ts';
import type { JoinNode, Row } from './nodes.ts';
import { rowAdder, type Writer } from './records.ts';
import { RowJson } from './row-json.ts';
import { bothSidesHave } from './rows.ts';
import { type Host, pushAll, type Wait } from './stages.ts';

// A record is KEY...  SIDE  ROW  (empty). The right side's tag sorts first, so a reducer has a key's right rows before
// its left ones stream past. The row is in the key, so that the pairs come in the same order on every engine.
const TAGS = ['L', '>'].map((tag) => tag.charCodeAt(0));

/** Past this many characters, a key's right rows go to a file. */
const MOST_HELD = 1 << 22;

/** Stands behind a joined row whose missing side had no row at all to tell its fields by. */
const ALL_NULL: object = new Proxy(Object.create(null) as object, {
  get: (_, name) => (typeof name === 'string' ? null : undefined),
});

interface JoinSetting {
  host: Host;
  compiled: Compiled;
}

export function joinWriter(node: JoinNode, side: number, position: Position, setting: JoinSetting): Writer {
  const { keys, type, parents } = node;
  const { output } = setting.host;
  const addKey = keyAdder(ascending(keys), node, position, output);
  const addRow = rowAdder(node, new RowJson(parents[side].fields, unsentOf(node, setting)), position, output);
  const tag = TAGS[side];
  const keyFields = keys.map(fieldReader);
  const keepsUnmatched = type === 'full' || (type === 'left' && side === 0);
  return {
    write(row) {
      output.beginLine();
      addKey(row);
      for (let i = 0; i < keyFields.length && !keepsUnmatched; i++) if (matchesNothing(keyFields[i](row))) return;
      output.addByte(tag);
      output.addTab();
      addRow(row);
      output.addTab();
      output.endLine();
    },
  };
}

/** Pushes the joined rows of a key. */
export function joinReader(node: JoinNode, setting: JoinSetting, push: (row: Row) => Wait): (group: Group) => Wait {
  const { keys, type } = node;
  const [left, right] = [new Side(node, 0, setting), new Side(node, 1, setting)];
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

  const rights = new Spool();
  let key: readonly unknown[] = [];
  let [canMatch, isMatched] = [false, false];
  const pushRecord = (record: string): Wait => {
    if (record.charCodeAt(0) === TAGS[1]) return rights.add(record);
    if (!canMatch || rights.isEmpty) return type === 'inner' ? undefined : push(joined(key, record, undefined));
    isMatched = true;
    return rights.only === undefined ? pushPairs(record) : push(joined(key, record, rights.only));
  };
  const pushPairs = (record: string | undefined): Wait =>
    pushAll(rights.lines(), (other) => push(joined(key, record, other)));
  const pushUnmatched = (): Wait => (type === 'full' && !isMatched ? pushPairs(undefined) : undefined);
  const clear = (): void => rights.clear();

  return (group) => {
    key = readKey(group.key);
    canMatch = !key.some(matchesNothing);
    isMatched = false;
    return andThen(andThen(pushAll(Group.rest(group), pushRecord), pushUnmatched), clear);
  };
}

function andThen(wait: Wait, next: () => Wait): Wait {
  return wait ? wait.then(next) : next();
}

/** The fields that one side gives to the next joined row. */
class Side {
  names: readonly string[] = [];
  values: readonly unknown[] = [];
  lacksFields = false;
  private latest: string | undefined = undefined;
  /** Only a right row comes again and again. */
  private readonly isRight: boolean;
  private readonly json: RowJson;
  private readonly missing: { names: string[]; nulls: null[]; isUnknown: boolean };

  constructor(node: JoinNode, side: number, setting: JoinSetting) {
    const { parents, fieldLists } = node;
    const unsent = unsentOf(node, setting);
    const listed = fieldLists[side] && (setting.host.side(fieldLists[side]) as string[]);
    const names = (parents[side].fields ?? listed ?? []).filter((name) => !unsent.includes(name));
    this.isRight = side === 1;
    this.json = new RowJson(parents[side].fields, unsent);
    this.missing = { names, nulls: names.map(() => null), isUnknown: listed?.length === 0 };
  }

  /** A row with a list or an object in it is read anew for each pair, so that no two pairs share one. */
  read(record: string | undefined): void {
    const { json, missing } = this;
    if (this.isRight && record !== undefined && json.isFlat && record === this.latest) return;
    this.latest = record;
    this.lacksFields = record === undefined && missing.isUnknown;
    this.values = record === undefined ? missing.nulls : json.values;
    this.names =
      record === undefined
        ? missing.names
        : json.readValues(record, 2, record.length - Number(record.charCodeAt(record.length - 1) === TAB)).names;
  }
}

/** The fields that a record's row leaves out. The key has some of them, and nothing reads the others. */
function unsentOf(node: JoinNode, { compiled }: JoinSetting): string[] {
  return [...node.keys, ...(compiled.unread.get(node) ?? [])];
}

/** NaN is what an empty cell reads as in a number field, so it matches as little as null does. */
function matchesNothing(value: unknown): boolean {
  return value === null || value !== value;
}

/** Lines that can be read many times, in bounded memory. */
class Spool {
  isEmpty = true;
  /** The line, if there is just one. */
  only: string | undefined = undefined;
  private held: string[] = [];
  private heldLength = 0;
  private fd: number | undefined = undefined;

  add(line: string): void {
    this.only = this.isEmpty ? line : undefined;
    this.isEmpty = false;
    this.held.push(line);
    this.heldLength += line.length + 16;
    if (this.heldLength < MOST_HELD) return;
    writeAll((this.fd ??= openScratchFile()), `${this.held.join('\n')}\n`);
    [this.held, this.heldLength] = [[], 0];
  }

  lines(): Iterator<string> {
    return this.fd === undefined ? this.held.values() : this.spilledLines(this.fd);
  }

  clear(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = this.only = undefined;
    this.isEmpty = true;
    this.held = [];
    this.heldLength = 0;
  }

  private *spilledLines(fd: number): Generator<string> {
    yield* textLines(chunksOf(fd, undefined, 0));
    yield* this.held;
  }
}
