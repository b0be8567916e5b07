import { decompress as unzstd } from 'fzstd';
import type { CompressionCodec, Compressors } from 'hyparquet';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { Failure } from '../base/errors.ts';

// Parquet compresses each page alone, with no framing. hyparquet brings its own Snappy.
const COMPRESSORS: Compressors = {
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length, chunkSize: Math.max(64, length + 1) }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length }),
  ZSTD: (input) => unzstd(input),
};

export function checkCodec(codec: CompressionCodec, file: string): void {
  if (codec === 'UNCOMPRESSED' || codec === 'SNAPPY' || codec in COMPRESSORS) return;
  throw new Failure(
    `${file} is compressed with ${codec ?? 'an unknown codec'}, which mrpipe does not read. ` +
      'Write it again with snappy, gzip or zstd.',
  );
}

/** Throws unless there are exactly `length` bytes. */
export function inflate(bytes: Uint8Array, length: number, codec: CompressionCodec): Uint8Array {
  return length === 0 ? new Uint8Array() : decompressPage(bytes, length, codec, COMPRESSORS);
}
