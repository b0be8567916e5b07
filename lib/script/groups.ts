import { Failure } from '../base/errors.ts';
import { TAB } from '../base/lines.ts';
import { unescapeField } from '../protocol/escapes.ts';
import { compareText, shortened } from '../base/text.ts';
import type { Accumulator } from '../stats/accumulator.ts';

/** A position in sorted lines, shared by a group and all the groups within it. */
export interface Cursor {
  /** The line that is next to be used, or undefined at the end. */
  readonly line: string | undefined;
  readonly lineNumber: number;
  /** The line has no escapes, and `<` orders it as its bytes. Knowing so for a whole chunk spares a test a field. */
  readonly isPlain: boolean;
  advance(): void;
  /** Throws if the shuffle does not bring together the records that share this many fields. */
  checkGrouping(fields: number): void;
}

/**
 * The records that share a key, grouped current-next: a group lasts until the next line's key differs.
 * Nothing is held, so a group is read once, through one of its methods. What is left unread is skipped.
 */
export class Group {
  /** The fields that this level of grouping added. */
  readonly key: readonly string[];
  private readonly cursor: Cursor;
  /** The key fields of this group and of those around it, as they stand in a line. Undefined for all the input. */
  private readonly prefix: string | undefined;
  private readonly depth: number;
  private isRead = false;
  private hasEnded = false;
  /** The number of the latest line that is known to belong here. */
  private lastLine: number;

  constructor(cursor: Cursor, prefix?: string, key: string[] = [], depth: number = 0) {
    this.cursor = cursor;
    this.prefix = prefix;
    this.key = key;
    this.depth = depth;
    this.lastLine = cursor.lineNumber;
  }

  /** What follows the group's key in each line, as it stands. It is for the library's own records, and not for users. */
  static rest(group: Group): IterableIterator<string> {
    const start = group.beginReading();
    return new GroupIterator(() => {
      const line = group.current();
      if (line !== undefined) group.cursor.advance();
      return line?.slice(start);
    });
  }

  /** Divides this group by the next `fields` fields of the key. */
  groups(fields: number = 1): IterableIterator<Group> {
    const start = this.beginReading();
    this.cursor.checkGrouping(this.depth + fields);
    return new GroupIterator((previous) => this.after(previous, start, fields));
  }

  /** What follows the key in each record, in no set order. */
  *values(): Generator<string, void> {
    const start = this.beginReading();
    for (let line; (line = this.current()) !== undefined;) {
      this.cursor.advance();
      yield unescapeField(line.slice(start));
    }
  }

  /** The values, for those that were emitted as numbers, lists or objects. */
  *json<Value>(): Generator<Value, void> {
    let { lineNumber } = this.cursor;
    for (const value of this.values()) {
      yield parseValue(value, lineNumber) as Value;
      ({ lineNumber } = this.cursor);
    }
  }

  /** Merges every value, an accumulator of the same kind, into `total`. */
  merge<A extends Accumulator>(total: A): A {
    for (const state of this.json()) total.merge(state);
    return total;
  }

  private after(previous: Group | undefined, start: number, fields: number): Group | undefined {
    const { cursor } = this;
    previous?.skip();
    const line = this.current();
    if (line === undefined) return undefined;
    const key = new Array<string>(fields);
    let end = start - 1;
    for (let i = 0; i < fields; i++) {
      const from = end + 1;
      end = endOfField(line, from, cursor.lineNumber);
      key[i] = cursor.isPlain ? line.slice(from, end) : unescapeField(line.slice(from, end));
    }
    const prefix = line.slice(0, end);
    const before = previous?.prefix;
    if (before !== undefined && (cursor.isPlain ? before > prefix : compareText(before, prefix) > 0)) {
      throw unsorted(before, prefix, cursor.lineNumber);
    }
    return new Group(cursor, prefix, key, this.depth + fields);
  }

  /** The cursor's line, if it belongs to this group. Each line is tested once, however often it is asked for. */
  private current(): string | undefined {
    const { line, lineNumber } = this.cursor;
    const { prefix } = this;
    if (line === undefined || prefix === undefined || lineNumber === this.lastLine) return line;
    if (this.hasEnded) return undefined;
    const keyEnds =
      line.length === prefix.length || (line.length > prefix.length && line.charCodeAt(prefix.length) === TAB);
    this.hasEnded = !keyEnds || line.slice(0, prefix.length) !== prefix;
    if (this.hasEnded) return undefined;
    this.lastLine = lineNumber;
    return line;
  }

  /** Returns where in a line the rest of the record starts. */
  private beginReading(): number {
    if (this.isRead)
      throw new Error(`The group ${JSON.stringify(this.key)} has been read or passed. Groups are streamed.`);
    this.isRead = true;
    return this.prefix === undefined ? 0 : this.prefix.length + 1;
  }

  private skip(): void {
    this.isRead = true;
    while (this.current() !== undefined) this.cursor.advance();
  }
}

/** This is a class because V8 can inline its `next`, and cannot inline a generator's. */
class GroupIterator<T> implements IterableIterator<T> {
  private last: T | undefined = undefined;
  private readonly after: (last: T | undefined) => T | undefined;

  constructor(after: (last: T | undefined) => T | undefined) {
    this.after = after;
  }

  next(): IteratorResult<T> {
    this.last = this.after(this.last);
    return { done: this.last === undefined, value: this.last } as IteratorResult<T>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

function endOfField(line: string, start: number, lineNumber: number): number {
  if (start > line.length) throw malformed('has too few tab-separated fields', line, lineNumber);
  const end = line.indexOf('\t', start);
  return end < 0 ? line.length : end;
}

function parseValue(value: string, lineNumber: number): unknown {
  try {
    return JSON.parse(value);
  } catch {
    throw malformed('has a value that is not JSON', value, lineNumber);
  }
}

function malformed(fault: string, text: string, lineNumber: number): Failure {
  return new Failure(
    `line ${lineNumber} of the input ${fault}: ${shown(text)}. See --help for what this reducer reads.`,
  );
}

function unsorted(previous: string, key: string, lineNumber: number): Failure {
  return new Failure(
    `the input is not sorted: line ${lineNumber} has the key ${shown(key)}, after ${shown(previous)}. ` +
      'In a pipe, put LC_ALL=C sort before this reducer. On Hadoop, make every field that it groups by a key field.',
  );
}

function shown(text: string): string {
  return JSON.stringify(shortened(text, 80));
}
