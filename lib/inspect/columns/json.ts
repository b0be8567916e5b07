import { Failure } from '../../base/errors.ts';
import { withCommas } from '../../base/numbers.ts';
import { quoteWord } from '../../base/shell.ts';
import { readHead } from '../../input/bytes/rereading.ts';
import { Problem } from '../../input/cells/cell.ts';
import { HEAD_SIZE } from '../../input/format.ts';
import { documentText, type Framing, jsonLines } from '../../input/json/lines.ts';
import { listsIn } from '../../input/json/lists.ts';
import { describePath, EACH, formatPath, type JsonPath } from '../../input/json/path.ts';
import { DEEPEST, depthOf, isContainer, NUMBER_MARK, parseMarked, parseRecord } from '../../input/json/record.ts';
import { framingOf } from '../../input/json/sniff.ts';
import type { InputOverrides } from '../../input/reading.ts';
import { refusal } from '../../input/refusal.ts';
import type { Reader } from '../reader.ts';
import { ANY_TABLE, type Source } from '../sources.ts';
import type { Column, Table } from './column.ts';

const MOST_PATHS = 2000;
// An object with more keys than this is a map, whose keys are data.
const MOST_INNER_KEYS = 500;
// JavaScript lists an object's keys of digits first, so they are marked to keep the file's order.
const KEY_OF_DIGITS = /([{,]\s*")(\d+"\s*:)/g;

/** All that was met at one path. */
interface Shape {
  hasScalars?: boolean;
  /** Some value is a string with a digit in it, which is no number however it looks. */
  hasStrings?: boolean;
  members?: Map<string, Shape>;
  /** Some of its keys were not followed. */
  isOverfull?: boolean;
  item?: Shape;
}

/** The paths in the records of any number of JSON files. */
export class JsonPaths {
  private readonly root: Shape = {};
  private readonly notes: string[] = [];
  private count = 0;

  async add(source: Source, reader: Reader, overrides: InputOverrides): Promise<void> {
    const { name } = source;
    const content = { ...(await readHead(source.open, HEAD_SIZE)), compression: 'none' as const };
    const framing = await framingOf(content, { name, selection: ANY_TABLE, overrides });
    const records = await this.addRecords(source, reader, framing).catch(async (error: unknown) => {
      // A document that holds all its rows is soon too long for one record.
      const lists = error instanceof Failure ? await listsOfRows(source, framing) : [];
      throw lists.length === 0 ? error : holdsItsRows(name, lists[0]);
    });
    const lists = records === 1 ? await listsOfRows(source, framing) : [];
    if (lists.length === 0) return;
    if (content.head.includes('"FeatureCollection"')) throw holdsItsRows(name, lists[0]);
    const flags = lists.map((list) => `--records ${quoteWord(list)}`).join(' or ');
    this.notes.push(`${name} is one JSON object. If it holds the rows in a list, pass ${flags}.`);
  }

  get table(): Table {
    const columns = [...(this.root.members ?? [])].flatMap(([key, shape]) => columnsOf(shape, [key]));
    const overfull = `The records have more than ${withCommas(MOST_PATHS)} paths, and only the first are declared.`;
    return { columns, notes: this.root.isOverfull ? [...this.notes, overfull] : this.notes };
  }

  /** Gives how many there were. */
  private async addRecords(source: Source, reader: Reader, framing: Framing): Promise<number> {
    let [line, size, records] = [0, 0, 0];
    for await (const lines of jsonLines(source.open(), source.name, framing)) {
      for (const text of lines) {
        if (++line > source.lastLine) return records;
        if ((size += text.length) > reader.head.size) source.lastLine = line;
        const record = recordIn(text);
        if (record === undefined) continue;
        records++;
        this.addValue(record, this.root);
      }
      await reader.pause();
    }
    return records;
  }

  private addValue(value: unknown, shape: Shape): void {
    if (Array.isArray(value)) {
      shape.item ??= {};
      for (const item of value) this.addValue(item, shape.item);
    } else if (isContainer(value)) {
      const members = (shape.members ??= new Map<string, Shape>());
      for (const [marked, member] of Object.entries(value)) {
        const key = marked.startsWith(NUMBER_MARK) ? marked.slice(1) : marked;
        if (!members.has(key) && this.hasRoomIn(shape)) members.set(key, {});
        const inner = members.get(key);
        if (inner) this.addValue(member, inner);
      }
    } else if (value !== null && value !== '') {
      shape.hasScalars = true;
      shape.hasStrings ||= typeof value === 'string' && !value.startsWith(NUMBER_MARK) && /\d/.test(value);
    }
  }

  private hasRoomIn(shape: Shape): boolean {
    const size = shape.members?.size ?? 0;
    shape.isOverfull ||= shape === this.root ? size >= MOST_PATHS : size >= MOST_INNER_KEYS || this.count >= MOST_PATHS;
    if (!shape.isOverfull) this.count++;
    return !shape.isOverfull;
  }
}

/** Undefined for a line that a run rejects. Only the shape of a record counts here, so its numbers may be rounded. */
function recordIn(line: string): object | undefined {
  if (!/^\s*\{/.test(line) || (line.length > DEEPEST && depthOf(line) > DEEPEST)) return undefined;
  const text = line.replace(KEY_OF_DIGITS, '$1\\udfff$2');
  try {
    return JSON.parse(text) as object;
  } catch {
    // Python writes NaN bare, which a run takes.
    return parseRecord(line) instanceof Problem ? undefined : (parseMarked(text) as object);
  }
}

function columnsOf(shape: Shape, path: JsonPath): Column[] {
  const { hasScalars, hasStrings, members, item } = shape;
  const column = { name: describePath(path), path };
  if (!members && !item) return [{ ...column, storedAs: hasStrings ? 'string' : undefined }];
  if (isRecord(shape)) return [...(members ?? [])].flatMap(([key, member]) => columnsOf(member, [...path, key]));
  if (item && !hasScalars && !members && !path.includes(EACH)) {
    if (isRecord(item)) return columnsOf(item, [...path, EACH]);
    if (!item.members && !item.item) return [column];
  }
  return [{ ...column, storedAs: 'json' }];
}

/** Whether it was only ever an object, whose keys are all known. */
function isRecord({ hasScalars, members, isOverfull, item }: Shape): boolean {
  return members !== undefined && members.size > 0 && !isOverfull && !hasScalars && !item;
}

/** The paths of the lists of objects in a file that is one document, the longest first. */
async function listsOfRows({ name, open }: Source, framing: Framing): Promise<string[]> {
  return framing.records ? [] : (await listsIn(documentText(open(), name, framing), framing.encoding)).map(formatPath);
}

function holdsItsRows(name: string, list: string): Failure {
  return refusal(`${name} is one JSON object that holds its rows. To read them, pass`, [['--records', list]]);
}
