import { appendFileSync } from 'node:fs';
import { ByteBuilder } from '../../../base/byte-builder.ts';
import type { KeyOrder } from '../../../hadoop/key-order.ts';
import { CR, LF } from '../../../base/lines.ts';
import { HEX_FOLLOWS, KEY_FOLLOWS, KEY_IS_RANK, writeRank } from './packed-lines.ts';
import type { PairSink } from './pairs.ts';
import type { TieWriter } from './ties.ts';

const BUFFERED = 1 << 20;

export interface Packing {
  order: Pick<KeyOrder, 'write'> | undefined;
  tie: TieWriter;
  /** Which of the task's files a key goes to. */
  bucketOf(bytes: Buffer, start: number, end: number): number;
  fileOf(bucket: number): string;
  /**
   * For a combiner's output, which Hadoop merges without sorting it again. A key that is out of order then comes
   * straight after the highest before it, so it is given that one's rank.
   */
  isCombined?: boolean;
  /** Keys and values can hold line ends, and so are written in hexadecimal. Only `add` does that. */
  inHex: boolean;
}

/** Writes pairs to files as packed lines. */
export class Packer implements PairSink {
  private readonly packing: Packing;
  private readonly builders = new Map<number, ByteBuilder>();
  private readonly rank = new ByteBuilder();
  private highestRank = Buffer.alloc(0);
  private buffered = 0;
  private added = 0;

  constructor(packing: Packing) {
    this.packing = packing;
  }

  add(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void {
    const out = this.startLine(this.added++, bytes, keyStart, keyEnd, valueEnd);
    if (this.packing.inHex) out.add(Buffer.from(bytes.toString('hex', valueStart, valueEnd)));
    else out.add(bytes, valueStart, valueEnd);
    this.endLine(out, valueEnd - keyStart);
  }

  /** Writes all that comes before the values, which the caller adds with a CR between them. */
  startLine(index: number, bytes: Buffer, keyStart: number, keyEnd: number, pairEnd: number): ByteBuilder {
    const bucket = this.packing.bucketOf(bytes, keyStart, keyEnd);
    let out = this.builders.get(bucket);
    if (!out) this.builders.set(bucket, (out = new ByteBuilder()));
    const keyIsRank = this.addRank(out, bytes, keyStart, keyEnd);
    this.packing.tie(out, index, bytes, keyStart, pairEnd);
    if (this.packing.inHex) {
      out.addByte(HEX_FOLLOWS);
      out.add(Buffer.from(`${bytes.toString('hex', keyStart, keyEnd)}\r`));
    } else if (keyIsRank) out.addByte(KEY_IS_RANK);
    else {
      out.addByte(KEY_FOLLOWS);
      out.add(bytes, keyStart, keyEnd);
      out.addByte(CR);
    }
    return out;
  }

  endLine(out: ByteBuilder, roughSize: number): void {
    out.addByte(LF);
    if ((this.buffered += roughSize + 16) > BUFFERED) this.end();
  }

  end(): void {
    for (const [bucket, lines] of this.builders) {
      if (lines.length > 0) appendFileSync(this.packing.fileOf(bucket), lines.take());
      else this.builders.delete(bucket);
    }
    this.buffered = 0;
  }

  private addRank(out: ByteBuilder, bytes: Buffer, start: number, end: number): boolean {
    const { order, isCombined } = this.packing;
    if (!order && !isCombined) return writeRank(out, bytes, start, end);
    if (order) order.write(this.rank, bytes, start, end);
    else this.rank.add(bytes, start, end);
    let rank = this.rank.take();
    if (isCombined && rank.compare(this.highestRank) >= 0) this.highestRank = Buffer.from(rank);
    else if (isCombined) rank = this.highestRank;
    writeRank(out, rank, 0, rank.length);
    return false;
  }
}
