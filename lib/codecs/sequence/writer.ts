import { ByteBuilder } from '../../base/byte-builder.ts';
import { SYNC_INTERVAL } from '../../hadoop/formats.ts';
import { toStored, variableInt } from '../../hadoop/stored-writables.ts';
import { formatHeader, type Header, markOf } from './header.ts';
import type { Pack } from './packing.ts';
import type { Batch } from './reader.ts';

/** Lays out a file of records, for the caller to take from `bytes`. */
export class RecordWriter {
  readonly bytes: ByteBuilder = new ByteBuilder();
  private readonly mark: Buffer;
  private readonly lengths = Buffer.alloc(8);
  private sinceMark: number;

  constructor(header: Header) {
    this.mark = markOf(header);
    this.bytes.add(formatHeader(header));
    this.sinceMark = this.bytes.length;
  }

  /** Takes a key and a value as they are to be stored. */
  add(key: Buffer, value: Buffer): void {
    const { bytes, lengths } = this;
    if (this.sinceMark >= SYNC_INTERVAL) {
      bytes.add(this.mark);
      this.sinceMark = 0;
    }
    lengths.writeInt32BE(key.length + value.length);
    lengths.writeInt32BE(key.length, 4);
    bytes.add(lengths);
    bytes.add(key);
    bytes.add(value);
    this.sinceMark += lengths.length + key.length + value.length;
  }
}

/** A file in which each value is compressed. */
export async function* compressedRecords(
  header: Header,
  batches: AsyncIterable<Batch>,
  pack: Pack,
): AsyncIterable<Buffer> {
  const writer = new RecordWriter(header);
  for await (const { type, pairs } of batches) {
    const values = await pack(pairs.map(([, value]) => toStored(type[1], value)));
    pairs.forEach(([key], index) => writer.add(toStored(type[0], key), values[index]));
    yield Buffer.from(writer.bytes.take());
  }
  yield writer.bytes.take();
}

/** A file of compressed blocks, each of which is closed once its keys and values have `blockSize` bytes. */
export async function* compressedBlocks(
  header: Header,
  batches: AsyncIterable<Batch>,
  pack: Pack,
  blockSize: number,
): AsyncIterable<Buffer> {
  const parts = Array.from({ length: 4 }, () => new ByteBuilder());
  const [keyLengths, keys, valueLengths, values] = parts;
  let count = 0;
  const addField = (stored: Buffer, lengths: ByteBuilder, fields: ByteBuilder): void => {
    lengths.add(variableInt(stored.length));
    fields.add(stored);
  };
  const closeBlock = async (): Promise<Buffer> => {
    const start = [markOf(header), variableInt(count)];
    const packed = await pack(parts.map((part) => part.take()));
    count = 0;
    return Buffer.concat([...start, ...packed.flatMap((part) => [variableInt(part.length), part])]);
  };
  yield formatHeader(header);
  for await (const { type, pairs } of batches) {
    for (const [key, value] of pairs) {
      addField(toStored(type[0], key), keyLengths, keys);
      addField(toStored(type[1], value), valueLengths, values);
      count++;
      if (keys.length + values.length >= blockSize) yield await closeBlock();
    }
  }
  if (count > 0) yield await closeBlock();
}
