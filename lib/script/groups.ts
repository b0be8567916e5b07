import { Failure } from '../base/errors.ts';
import { shortened } from '../base/text.ts';
import type { StepRules } from '../protocol/task-environment.ts';
import type { Accumulator } from '../stats/accumulator.ts';
import type { RecordCursor } from './record-cursor.ts';
import { parseValue } from './values.ts';

/** What a step's shuffle sorts by and keeps together. A script that a person started is not told. */
export type Grouping = Pick<StepRules, 'keyFields' | 'partitionFields'>;

const ZERO = 0x30;

/**
 * The records that share a key, grouped current-next: a group lasts until the next line's key differs.
 * Nothing is held, so a group is read once, through one of its methods. What is left unread is skipped.
 */
export class Group {
  /** The fields that this level of grouping added. */
  readonly key: readonly string[];
  private readonly cursor: RecordCursor;
  private readonly grouping: Grouping | undefined;
  /** How many key fields this group and those around it have, and how many bytes they take with their tabs. */
  private readonly depth: number;
  private readonly keyLength: number;
  private readonly firstLine: number;
  private child: Group | undefined = undefined;
  private state: 'unread' | 'reading' | 'passed' | 'cut short' = 'unread';

  /** @internal */
  constructor(cursor: RecordCursor, grouping?: Grouping, key: string[] = [], depth: number = 0, keyLength: number = 0) {
    this.key = key;
    this.cursor = cursor;
    this.grouping = grouping;
    this.depth = depth;
    this.keyLength = keyLength;
    this.firstLine = cursor.lineNumber;
    cursor.compared = keyLength;
  }

  /** What follows the group's key in each line, as it stands. It is for the library's own records, and not for users. */
  static rest(group: Group): IterableIterator<string> {
    group.beginReading();
    return new GroupIterator(group, Group.readRest, 0);
  }

  /** Says that an iterator of this group was read after its end. It is for the library, and not for users. */
  static noteSpent(group: Group): void {
    group.cursor.onSpent?.();
  }

  /** Moves the cursor past what is left of a group. Whatever reads the group afterwards fails. */
  static skip(group: Group): void {
    if (group.child) Group.skip(group.child);
    const isCutShort = group.hasRecord();
    while (group.hasRecord()) group.cursor.advance();
    group.state = isCutShort ? 'cut short' : 'passed';
  }

  /** Divides this group by the next `fields` fields of the key. */
  groups(fields: number = 1): IterableIterator<Group> {
    this.beginReading();
    if (!(fields >= 1) || fields % 1 !== 0) throw new TypeError(`groups() takes a number of fields, not ${fields}.`);
    if (this.grouping) checkGrouping(this.depth + fields, this.grouping);
    return new GroupIterator(this, Group.readGroup, fields);
  }

  /** The value of each record, in no set order. */
  values(): Generator<string, void> {
    this.beginReading();
    return new GroupIterator(this, Group.readText, 0);
  }

  /** The values, for those that were emitted as numbers, lists or objects. */
  json<Value>(): Generator<Value, void> {
    this.beginReading();
    return new GroupIterator(this, Group.readJson as Read<Value>, 0);
  }

  /** Merges every value, an accumulator of the same kind, into `total`. */
  merge<A extends Accumulator>(total: A): A {
    for (const state of this.json()) total.merge(state);
    return total;
  }

  private static readGroup(this: void, parent: Group, fields: number): Group | typeof END {
    const { cursor, child } = parent;
    if (child) Group.skip(child);
    if (!parent.hasMore()) return END;
    const depth = parent.depth + fields;
    if (child && cursor.isOutOfOrder) throw unsorted(cursor, depth);
    const key = new Array<string>(fields);
    let from = cursor.start + parent.keyLength;
    for (let i = 0; i < fields; i++) {
      if (from > cursor.end) throw malformed('has too few tab-separated fields', cursor.line ?? '', cursor);
      const to = cursor.endOfField(from);
      key[i] = cursor.field(from, to);
      from = to + 1;
    }
    return (parent.child = new Group(cursor, parent.grouping, key, depth, from - cursor.start));
  }

  private static readRest(this: void, group: Group): string | typeof END {
    if (!group.hasMore()) return END;
    const { cursor } = group;
    const rest = cursor.raw(cursor.start + group.keyLength, cursor.end);
    cursor.advance();
    return rest;
  }

  private static readText(this: void, group: Group): string | typeof END {
    if (!group.hasMore()) return END;
    const { cursor } = group;
    const text = cursor.field(group.startOfValue(), cursor.end);
    cursor.advance();
    return text;
  }

  private static readJson(this: void, group: Group): unknown {
    if (!group.hasMore()) return END;
    const { cursor } = group;
    const from = group.startOfValue();
    const count = countAt(cursor.chunk, from, cursor.end);
    const value = count >= 0 ? count : parsed(cursor.field(from, cursor.end), cursor);
    cursor.advance();
    return value;
  }

  /** The value is a record's last field, however many fields of its key no group has taken. */
  private startOfValue(): number {
    const { cursor, grouping } = this;
    let from = cursor.start + this.keyLength;
    let fields = this.depth;
    for (let to; from < cursor.end && (to = cursor.endOfField(from)) < cursor.end; from = to + 1) fields++;
    if (grouping && fields > grouping.keyFields) throw tooManyKeyFields(fields, grouping, cursor);
    return from;
  }

  private hasRecord(): boolean {
    const { cursor, state } = this;
    if (!cursor.hasRecord || state === 'passed' || state === 'cut short') return false;
    return cursor.shared >= this.keyLength || cursor.lineNumber === this.firstLine;
  }

  /** A reader that comes back late must not take the records that it missed for the end of the group. */
  private hasMore(): boolean {
    if (this.hasRecord()) return true;
    if (this.state === 'cut short') throw this.passedError();
    return false;
  }

  private beginReading(): void {
    if (this.state !== 'unread') throw this.passedError();
    this.state = 'reading';
  }

  private passedError(): Error {
    return new Error(
      `The group ${JSON.stringify(this.key)} has been read or passed. Groups are streamed: read each one once, ` +
        'before the next, and await whatever reads it.',
    );
  }
}

const END = Symbol('the end of a group');

type Read<T> = (group: Group, fields: number) => T | typeof END;

/** This is a class because V8 can inline its `next`, and cannot inline a generator's. */
class GroupIterator<T> implements Generator<T, void> {
  private readonly group: Group;
  private readonly read: Read<T>;
  private readonly fields: number;
  private isSpent = false;

  constructor(group: Group, read: Read<T>, fields: number) {
    this.group = group;
    this.read = read;
    this.fields = fields;
  }

  next(): IteratorResult<T, void> {
    const value = this.read(this.group, this.fields);
    const done = value === END;
    if (done) {
      if (this.isSpent) Group.noteSpent(this.group);
      this.isSpent = true;
    }
    return { done, value: done ? undefined : value } as IteratorResult<T, void>;
  }

  /** A loop that breaks leaves the rest of the group to the next loop over the same iterator. */
  return(): IteratorResult<T, void> {
    return { done: true, value: undefined };
  }

  throw(error: unknown): never {
    throw error;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

// From Node 22, this gives it map, toArray and the other methods of iterators.
Object.setPrototypeOf(GroupIterator.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object);

/** The whole number of up to nine digits that stands there, or else -1. JSON.parse takes ten times as long over it. */
function countAt(chunk: string, from: number, to: number): number {
  if (to <= from || to - from > 9 || (to - from > 1 && chunk.charCodeAt(from) === ZERO)) return -1;
  let count = 0;
  for (let at = from; at < to; at++) {
    const digit = chunk.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9) return -1;
    count = 10 * count + digit;
  }
  return count;
}

function parsed(text: string, cursor: RecordCursor): unknown {
  try {
    return parseValue(text);
  } catch {
    throw malformed('has a value that is not JSON', text, cursor);
  }
}

function checkGrouping(fields: number, { keyFields, partitionFields }: Grouping): void {
  if (fields > keyFields) {
    throw new Failure(
      `this reducer groups by ${fields} fields, but its step sorts by ${keyFields}. Give the step keyFields: ${fields}.`,
    );
  }
  if (fields < partitionFields) {
    throw new Failure(
      `this reducer groups by fewer fields than its step partitions by, so several reducers would share a group. Give the step partitionFields: ${fields}.`,
    );
  }
}

function tooManyKeyFields(fields: number, { keyFields }: Grouping, { line = '' }: RecordCursor): Failure {
  return new Failure(
    `the record ${shown(line)} has a key of ${fields} fields, but its step has keyFields: ${keyFields}. ` +
      `Give the step keyFields: ${fields}, or emit a shorter key.`,
  );
}

function malformed(fault: string, text: string, { lineNumber }: RecordCursor): Failure {
  return new Failure(
    `line ${lineNumber} of the input ${fault}: ${shown(text)}. See --help for what this reducer reads.`,
  );
}

function unsorted({ line, lineBefore, lineNumber }: RecordCursor, fields: number): Failure {
  const [key, before] = [line, lineBefore].map((each = '') => shown(each.split('\t', fields).join('\t')));
  return new Failure(
    `the input is not sorted: line ${lineNumber} has the key ${key}, after ${before}. ` +
      'In a pipe, put LC_ALL=C sort before this reducer. On Hadoop, make every field that it groups by a key field.',
  );
}

function shown(text: string): string {
  return JSON.stringify(shortened(text, 80));
}
