import { decompress as unzstd } from 'fzstd';
import type { CompressionCodec, Compressors } from 'hyparquet';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { Failure } from '../base/errors.ts';
import { unlz4 } from './lz4.ts';
import { expandBlock } from './snappy-block.ts';

// Parquet compresses each page alone, with no framing.
const COMPRESSORS: Compressors = {
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length, chunkSize: Math.max(64, length + 1) }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length }),
  ZSTD: (input) => unzstd(input),
  LZ4_RAW: (input, length) => unlz4(input, length),
  LZ4: (input, length) => inHadoopBlocks(input, length) ?? unlz4(input, length),
};

// Writers disagree on what the older LZ4 means: most frame it as Hadoop does, and some not at all.
function inHadoopBlocks(input: Uint8Array, length: number): Buffer | undefined {
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  const blocks: Buffer[] = [];
  let [at, left] = [0, length];
  while (at + 8 <= input.length) {
    const [size, stored] = [view.getUint32(at), view.getUint32(at + 4)];
    if (size > left || at + 8 + stored > input.length) return undefined;
    blocks.push(unlz4(input.subarray(at + 8, (at += 8 + stored)), size));
    left -= size;
  }
  return at === input.length && left === 0 ? Buffer.concat(blocks) : undefined;
}

export function checkCodec(codec: CompressionCodec, file: string): void {
  if (codec === 'UNCOMPRESSED' || codec === 'SNAPPY' || codec in COMPRESSORS) return;
  throw new Failure(
    `${file} is compressed with ${codec ?? 'an unknown codec'}, which mrpipe does not read. ` +
      'Write it again with snappy, gzip or zstd.',
  );
}

/** Throws unless there are exactly `length` bytes. Snappy writes them where `room` says. */
export function inflate(
  bytes: Uint8Array,
  length: number,
  codec: CompressionCodec,
  room: { take(size: number): Uint8Array },
): Uint8Array {
  if (length === 0) return new Uint8Array();
  if (codec === 'SNAPPY' && length > 0) return expandBlock(bytes, length, (size) => room.take(size));
  return decompressPage(bytes, length, codec, COMPRESSORS);
}
