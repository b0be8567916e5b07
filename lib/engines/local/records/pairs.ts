import { ByteBuilder } from '../../../base/byte-builder.ts';
import type { PairType } from '../../../hadoop/formats.ts';
import { type Cut, type Join, keyEndOf } from '../../../hadoop/fields.ts';
import { LF, RecordReader, type Records, RecordTooLong } from '../../../base/lines.ts';
import type { Sink } from '../run-script.ts';
import { TaskFault } from '../task.ts';

/** Takes keys and values, as ranges of a buffer that is valid only during the call. */
export interface PairSink {
  add(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void;
  end(): void | Promise<void>;
}

/** Makes bytes of pairs, for the caller to take from `lines`. */
export interface PairWriter extends Pick<PairSink, 'add'> {
  readonly lines: ByteBuilder;
}

export function addPair(sink: Pick<PairSink, 'add'>, key: Buffer, value: Buffer): void {
  const pair = Buffer.concat([key, value]);
  sink.add(pair, 0, key.length, key.length, pair.length);
}

export function addText(sink: Pick<PairSink, 'add'>, key: string | Buffer, value: string): void {
  addPair(sink, Buffer.from(key), Buffer.from(value));
}

/** How Java prints a NullWritable, such as the value that keyonlytext leaves out. */
export const NULL_TEXT: Buffer = Buffer.from('(null)');

/** Cuts what a script prints into pairs. */
export class LineCutter implements Sink {
  records: number = 0;
  private readonly reader = new RecordReader();
  private readonly cut: Cut;
  private readonly pairs: PairSink;

  constructor(cut: Cut, pairs: PairSink) {
    this.cut = cut;
    this.pairs = pairs;
  }

  write(chunk: Buffer): void {
    try {
      this.addAll(this.reader.push(chunk));
    } catch (error) {
      if (!(error instanceof RecordTooLong)) throw error;
      throw new TaskFault({
        cause: `in the script's output, ${error.message}`,
        advice: 'Have it write shorter records.',
      });
    }
  }

  async end(): Promise<void> {
    this.addAll(this.reader.end());
    await this.pairs.end();
  }

  private addAll({ bytes, bounds, count }: Records): void {
    const { cut, pairs } = this;
    for (let i = 0; i < count; i++) {
      const start = bounds[2 * i];
      const end = bounds[2 * i + 1];
      const keyEnd = keyEndOf(bytes, start, end, cut);
      pairs.add(bytes, start, keyEnd, Math.min(end, keyEnd + cut.separator.length), end);
    }
    this.records += count;
  }
}

/** Joins pairs into lines. */
export class LineJoiner implements PairWriter {
  readonly lines: ByteBuilder = new ByteBuilder();
  private readonly join: Join;
  private readonly hasKeys: boolean;
  private readonly hasValues: boolean;

  constructor(join: Join, type: PairType = ['text', 'text']) {
    this.join = join;
    this.hasKeys = type[0] !== 'none';
    this.hasValues = type[1] !== 'none';
  }

  add(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void {
    const { lines, join } = this;
    if (this.hasKeys) lines.add(bytes, keyStart, keyEnd);
    else lines.add(NULL_TEXT);
    if (!join.keyOnly) {
      lines.add(join.separator);
      if (this.hasValues) lines.add(bytes, valueStart, valueEnd);
      else lines.add(NULL_TEXT);
    }
    lines.addByte(LF);
  }
}
