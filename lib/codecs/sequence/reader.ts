// After its header, a sequence file is records or blocks, with a sync mark now and then:
//
//   record   LENGTH KEY-LENGTH KEY VALUE           the lengths in four bytes; the value may be compressed
//   block    SYNC COUNT KEY-LENGTHS KEYS VALUE-LENGTHS VALUES      each of the four compressed, after its size
import { ByteBuilder } from '../../base/byte-builder.ts';
import { Failure, messageOf } from '../../base/errors.ts';
import type { PairType, Writable } from '../../hadoop/formats.ts';
import { fromStored, readVariableInt, variableIntSize } from '../../hadoop/stored-writables.ts';
import { printedOf, typedEndOf } from '../../hadoop/writables.ts';
import type { Codec } from '../codecs.ts';
import { codecNamed } from '../hadoop.ts';
import { Cursor, type SequenceFile } from './cursor.ts';
import { type Header, markOf, readHeader, SYNC_ESCAPE, SYNC_SIZE } from './header.ts';
import { MissingProgram, type Unpack, unpackerOf } from './packing.ts';

export type Pair = [key: Buffer, value: Buffer];

export interface Batch {
  type: PairType;
  /** Never empty. */
  pairs: Pair[];
  /** How far the file has been read. */
  position: number;
}

/** A split holds what follows each sync mark that starts in it. The first records go with the end of the header. */
export interface Range {
  start?: number;
  length?: number;
}

// The most bytes of a record, or of the keys or the values of a block. Hadoop closes a block at 1 MB by default.
const LONGEST = 128 << 20;
const BATCH = { pairs: 4096, bytes: 1 << 20 };
const MARK_SIZE = 4 + SYNC_SIZE;
const LONGEST_VINT = 5;
const [TAB, LF] = Buffer.from('\t\n');

export async function headerOf(file: SequenceFile): Promise<Header> {
  const cursor = new Cursor(file);
  return readHeader(cursor).finally(() => cursor.close());
}

/** The pairs of a file, or of a split. Read whole, the file is opened once, so it may be a pipe. */
export async function* readSequence(file: SequenceFile, range: Range = {}): AsyncGenerator<Batch> {
  const { start = 0, length = Infinity } = range;
  const end = start + length;
  const cursor = new Cursor(file);
  try {
    const header = await readHeader(cursor);
    const mark = markOf(header);
    cursor.sync = header.sync;
    if (!(start > cursor.position ? await cursor.find(mark, start, end) : cursor.position < end)) return;
    const unpack = header.compression === 'NONE' ? undefined : await unpackerOf(codecNamed(header.codecClass) as Codec);
    const reader = new Reader(cursor, header, mark, end);
    yield* unpack && header.compression === 'BLOCK' ? reader.blocks(unpack) : reader.records(unpack);
  } finally {
    await cursor.close();
  }
}

/** What `hadoop fs -text` prints of a file or a split. Each chunk is valid until the next. */
export async function* sequenceAsText(file: SequenceFile, range?: Range): AsyncGenerator<Buffer> {
  const text = new ByteBuilder();
  for await (const { type, pairs } of readSequence(file, range)) {
    for (const [key, value] of pairs) {
      text.add(printedOf(type[0], key));
      text.addByte(TAB);
      text.add(printedOf(type[1], value));
      text.addByte(LF);
    }
    yield text.take();
  }
}

class Reader {
  private readonly cursor: Cursor;
  private readonly type: PairType;
  private readonly mark: Buffer;
  private readonly end: number;
  private pairs: Pair[] = [];
  private bytes = 0;

  constructor(cursor: Cursor, { type }: Header, mark: Buffer, end: number) {
    this.cursor = cursor;
    this.type = type;
    this.mark = mark;
    this.end = end;
  }

  async *records(unpack: Unpack | undefined): AsyncGenerator<Batch> {
    const { cursor } = this;
    // Most records are held already, and waiting for each would take longer than reading it.
    while (cursor.held.length > 0 || (await cursor.peek(1)).length > 0) {
      if (cursor.held.length < 8) await cursor.need(8);
      const [length, keyLength] = [cursor.held.readInt32BE(0), cursor.held.readInt32BE(4)];
      if (length === SYNC_ESCAPE) {
        if (await this.endsAtMark()) break;
        continue;
      }
      if (keyLength < 0 || keyLength > length)
        throw cursor.corrupt(`a record of ${length} bytes has a key of ${keyLength}`);
      if (length > LONGEST) throw cursor.corrupt(`a record has ${length} bytes, where ${LONGEST} can be read`);
      if (cursor.held.length < 8 + length) await cursor.need(8 + length);
      try {
        const value = cursor.held.subarray(8 + keyLength, 8 + length);
        this.add(cursor.held.subarray(8, 8 + keyLength), unpack ? await unpack(value, LONGEST) : value);
      } catch (error) {
        throw this.failureOf(error, cursor.position);
      }
      cursor.skip(8 + length);
      if (this.isFull()) yield this.take();
    }
    if (this.pairs.length > 0) yield this.take();
  }

  async *blocks(unpack: Unpack): AsyncGenerator<Batch> {
    const { cursor } = this;
    while ((await cursor.peek(1)).length > 0) {
      const offset = cursor.position;
      if (await this.endsAtMark()) break;
      const count = await cursor.takeCount(2 ** 31 - 1);
      const packed: Buffer[] = [];
      while (packed.length < 4) packed.push(await cursor.takeSized(LONGEST));
      try {
        const keys = await fieldsOf(count, packed[0], packed[1], unpack);
        const values = await fieldsOf(count, packed[2], packed[3], unpack);
        for (let i = 0; i < count; i++) {
          this.add(keys(), values());
          if (this.isFull()) yield this.take();
        }
      } catch (error) {
        throw this.failureOf(error, offset);
      }
    }
    if (this.pairs.length > 0) yield this.take();
  }

  /** Passes a sync mark. One that is the next split's is checked too, since that split could not find a damaged one. */
  private async endsAtMark(): Promise<boolean> {
    const { cursor } = this;
    const offset = cursor.position;
    if (!this.mark.equals(await cursor.take(MARK_SIZE))) throw cursor.corrupt('a sync mark is wrong', offset);
    return offset >= this.end;
  }

  private failureOf(error: unknown, offset: number): Failure {
    const { cursor } = this;
    return error instanceof MissingProgram
      ? new Failure(`${cursor.name} ${error.message}`)
      : cursor.corrupt(messageOf(error), offset);
  }

  private add(key: Buffer, value: Buffer): void {
    this.pairs.push([fieldOf(this.type[0], key), fieldOf(this.type[1], value)]);
    this.bytes += key.length + value.length;
  }

  private isFull(): boolean {
    return this.pairs.length >= BATCH.pairs || this.bytes >= BATCH.bytes;
  }

  private take(): Batch {
    const { type, pairs } = this;
    [this.pairs, this.bytes] = [[], 0];
    return { type, pairs, position: this.cursor.position };
  }
}

function fieldOf(type: Writable, stored: Buffer): Buffer {
  const field = fromStored(type, stored);
  if (type === 'typed' && typedEndOf(field, 0) !== field.length) throw new Error('typed bytes are not one value');
  return field;
}

/** Checks the keys or the values of a block against their lengths, and gives a function that takes the next. */
async function fieldsOf(count: number, packedLengths: Buffer, packed: Buffer, unpack: Unpack): Promise<() => Buffer> {
  const lengths = await unpack(packedLengths, Math.min(LONGEST, LONGEST_VINT * count));
  const mismatch = (): Error => new Error(`a block's lengths do not fit its ${count} records`);
  let at = 0;
  const nextLength = (): number => {
    const size = variableIntSize(lengths[at]);
    const length = at + size <= lengths.length ? readVariableInt(lengths, at) : -1;
    if (length < 0) throw mismatch();
    at += size;
    return length;
  };
  let total = 0;
  for (let i = 0; i < count; i++) total += nextLength();
  if (at < lengths.length) throw mismatch();
  if (total > LONGEST) throw new Error(`a block has ${total} bytes, where ${LONGEST} can be read`);
  const fields = await unpack(packed, total);
  if (fields.length < total) throw mismatch();
  let taken = (at = 0);
  return () => fields.subarray(taken, (taken += nextLength()));
}
