import { closeSync } from 'node:fs';
import { chunksOf, openScratchFile, writeAll } from '../base/descriptors.ts';
import { textLines } from '../base/lines.ts';
import { Group } from '../script/groups.ts';
import { badRow, type Position } from './faults.ts';
import { ascending, keyObject, keyWriter, setField } from './keys.ts';
import type { JoinNode, Row } from './nodes.ts';
import { rowEncoder, type Writer } from './records.ts';
import { bothSidesHave } from './rows.ts';
import { type Host, pushAll, type Wait } from './stages.ts';
import { decodeValue } from './values.ts';

// A record is KEY...  SIDE  ROW  (empty). The right side's tag sorts first, so a reducer has a key's right rows before
// its left ones stream past. The row is in the key, so that the pairs come in the same order on every engine.
const TAGS = ['L', '>'];

/** Past this many characters, a key's right rows go to a file. */
const MOST_HELD = 1 << 22;

/** Stands behind a joined row whose missing side had no row at all to tell its fields by. */
const ALL_NULL: object = new Proxy(Object.create(null) as object, {
  get: (_, name) => (typeof name === 'string' ? null : undefined),
});

export function joinWriter(node: JoinNode, side: number, position: Position, host: Host): Writer {
  const keyOf = keyWriter(ascending(node.keys), node, position);
  const encode = rowEncoder(node, position, node.keys);
  const keepsUnmatched = node.type === 'full' || (node.type === 'left' && side === 0);
  const tag = `\t${TAGS[side]}\t`;
  return {
    write(row) {
      const key = keyOf(row);
      if (keepsUnmatched || !matchesNothing(node.keys, row as Row)) host.write(`${key}${tag}${encode(row)}\t\n`);
    },
  };
}

/** Pushes the joined rows of a key. */
export function joinReader(node: JoinNode, host: Host, push: (row: Row) => Wait): (group: Group) => Wait {
  const { keys, type, fieldLists, parents } = node;
  const nullsOf = (side: number): Row => {
    const fields = parents[side].fields ?? (fieldLists[side] && (host.side(fieldLists[side]) as string[])) ?? [];
    return Object.fromEntries(fields.filter((name) => !keys.includes(name)).map((name) => [name, null]));
  };
  const missing = [nullsOf(0), nullsOf(1)];
  const isUnknown = fieldLists.map((list) => list !== undefined && (host.side(list) as string[]).length === 0);
  const joined = (key: Row, left: string | undefined, right: string | undefined): Row => {
    const row = { ...key };
    const a = left === undefined ? missing[0] : (decodeValue(left) as Row);
    const b = right === undefined ? missing[1] : (decodeValue(right) as Row);
    for (const name in a) setField(row, name, a[name]);
    for (const name in b) {
      if (Object.hasOwn(a, name)) throw badRow(node.site, bothSidesHave(name), row);
      setField(row, name, b[name]);
    }
    const lacksFields = (left === undefined && isUnknown[0]) || (right === undefined && isUnknown[1]);
    return lacksFields ? (Object.setPrototypeOf(row, ALL_NULL) as Row) : row;
  };

  function* rowsOf(group: Group): Generator<Row> {
    const key = keyObject(keys, group.key);
    const canMatch = !matchesNothing(keys, key);
    const rights = new Spool();
    let isMatched = false;
    try {
      for (const rest of Group.rest(group)) {
        const json = rest.slice(2, rest.endsWith('\t') ? -1 : undefined);
        if (rest[0] === TAGS[1]) rights.add(json);
        else if (canMatch && !rights.isEmpty) {
          isMatched = true;
          for (const right of rights.lines()) yield joined(key, json, right);
        } else if (type !== 'inner') yield joined(key, json, undefined);
      }
      if (type === 'full' && !isMatched) for (const right of rights.lines()) yield joined(key, undefined, right);
    } finally {
      rights.close();
    }
  }
  return (group) => pushAll(rowsOf(group), push);
}

/** NaN is what an empty cell reads as in a number field, so it matches as little as null does. */
function matchesNothing(keys: readonly string[], row: Row): boolean {
  for (const name of keys) if (row[name] === null || row[name] !== row[name]) return true;
  return false;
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
