import { Failure } from '../base/errors.ts';
import { NOTE_PREFIX, parseNote } from '../protocol/notes.ts';
import { shortened } from '../base/text.ts';
import type { TaskContext } from './context.ts';
import type { Cursor } from './groups.ts';
import type { LineReader } from './line-reader.ts';

/** A reducer's input. It steps over notes, and passes on those of this step's mappers. */
export class RecordCursor implements Cursor {
  line: string | undefined;
  lineNumber = 0;
  isPlain = false;
  private previous: string | undefined;
  private readonly reader: LineReader;
  private readonly context: TaskContext;

  constructor(reader: LineReader, context: TaskContext) {
    this.reader = reader;
    this.context = context;
    this.advance();
  }

  advance(): void {
    let line = this.reader.next();
    for (; line?.charCodeAt(0) === 1 && line.startsWith(NOTE_PREFIX); line = this.reader.next()) this.passOn(line);
    this.previous = this.line;
    this.line = line;
    this.isPlain = this.reader.isPlain;
    this.lineNumber = this.reader.lineNumber;
  }

  /** Reading is one line ahead, so the record at fault is one of two. */
  get place(): string {
    const [last, next] = [this.previous, this.line].map((line) =>
      line === undefined ? 'none' : JSON.stringify(shortened(line, 200)),
    );
    return `line ${this.lineNumber} of its input. The last record read: ${last}. The next: ${next}`;
  }

  checkGrouping(fields: number): void {
    const { rules } = this.context.environment;
    if (!rules) return;
    const { keyFields, partitionFields } = rules;
    if (fields > keyFields) {
      throw new Failure(
        `this reducer groups by ${fields} fields, but its step sorts by ${keyFields}. Give the step keyFields: ${fields}.`,
      );
    }
    if (fields < partitionFields && this.context.role !== 'combiner') {
      throw new Failure(
        `this reducer groups by fewer fields than its step partitions by, so several reducers would share a group. Give the step partitionFields: ${fields}.`,
      );
    }
  }

  /** Hadoop neither sorts nor partitions a combiner's output again, so a changed key would split a group. */
  checkKeyKept(written: string): void {
    const keyFields = this.context.environment.rules?.keyFields ?? 1;
    const keyOf = (line?: string): string | undefined => line?.split('\t', keyFields).join('\t');
    if (written.startsWith(NOTE_PREFIX) || [this.previous, this.line].map(keyOf).includes(keyOf(written))) return;
    throw new Failure(
      `a combiner must keep its keys, but this one wrote ${JSON.stringify(keyOf(written))} for ${JSON.stringify(keyOf(this.previous))}. ` +
        'Put the key columns first, or take the combiner out of the step.',
    );
  }

  private passOn(line: string): void {
    const { step, note } = parseNote(line);
    if (note.kind === 'failed') throw new Failure('an earlier script in this pipe failed, so there is no result.');
    if (step === this.context.reporter.step) this.context.output.write(`${line.trimEnd()}\n`);
  }
}
