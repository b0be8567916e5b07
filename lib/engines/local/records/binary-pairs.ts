import { ByteBuilder } from '../../../base/byte-builder.ts';
import { Failure } from '../../../base/errors.ts';
import type { PairType } from '../../../hadoop/formats.ts';
import { asRawBytes, asTypedBytes, rawEndOf, typedEndOf } from '../../../hadoop/writables.ts';
import type { Sink } from '../run-script.ts';
import { TaskFault } from '../task.ts';
import type { PairSink, PairWriter } from './pairs.ts';

export type BinaryForm = 'rawbytes' | 'typedbytes';

const LONGEST_PAIR = 64 << 20;

/** Cuts what a script prints as `rawbytes` or `typedbytes` into pairs. */
export class BinaryCutter implements Sink {
  records: number = 0;
  private readonly form: BinaryForm;
  private readonly pairs: PairSink;
  private readonly pending = new ByteBuilder();
  /** A pair that is not whole is looked at again only once its bytes have doubled, which keeps the time linear. */
  private wanted = 0;

  constructor(form: BinaryForm, pairs: PairSink) {
    this.form = form;
    this.pairs = pairs;
  }

  write(chunk: Buffer): void {
    this.pending.add(chunk);
    if (this.pending.length >= this.wanted) this.cut();
    if (this.pending.length > LONGEST_PAIR) throw this.fault(`a pair is longer than ${LONGEST_PAIR >> 20} MiB`);
  }

  async end(): Promise<void> {
    this.cut();
    if (this.pending.length > 0) throw this.fault('it ends in the middle of a pair');
    await this.pairs.end();
  }

  private cut(): void {
    const bytes = Buffer.from(this.pending.take());
    const lengthSize = this.form === 'rawbytes' ? 4 : 0;
    let at = 0;
    for (;;) {
      const keyEnd = this.endOf(bytes, at);
      const end = this.endOf(bytes, keyEnd);
      if (end > bytes.length) break;
      this.pairs.add(bytes, at + lengthSize, keyEnd, keyEnd + lengthSize, end);
      this.records++;
      at = end;
    }
    this.pending.add(bytes, at);
    this.wanted = Math.min(2 * this.pending.length, LONGEST_PAIR);
  }

  private endOf(bytes: Buffer, at: number): number {
    try {
      return this.form === 'rawbytes' ? rawEndOf(bytes, at) : typedEndOf(bytes, at);
    } catch (error) {
      throw error instanceof Failure ? this.fault(error.message) : error;
    }
  }

  private fault(reason: string): TaskFault {
    return new TaskFault({
      cause: `the script's output is not ${this.form}: after ${this.records} pairs, ${reason}`,
      advice: `Have it write nothing but ${this.form} to stdout, in binary mode.`,
    });
  }
}

/** Writes pairs for a script that reads `rawbytes` or `typedbytes`. */
export class BinaryJoiner implements PairWriter {
  readonly lines: ByteBuilder = new ByteBuilder();
  private readonly encode: typeof asRawBytes;
  private readonly type: PairType;

  constructor(form: BinaryForm, type: PairType) {
    this.encode = form === 'rawbytes' ? asRawBytes : asTypedBytes;
    this.type = type;
  }

  add(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void {
    this.lines.add(this.encode(this.type[0], bytes.subarray(keyStart, keyEnd)));
    this.lines.add(this.encode(this.type[1], bytes.subarray(valueStart, valueEnd)));
  }
}
