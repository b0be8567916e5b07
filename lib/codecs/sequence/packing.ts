// A sequence file compresses each value, or each part of a block, as a whole stream of its codec.
import { spawnSync } from 'node:child_process';
import { deflateSync, gunzipSync, gzipSync, inflateSync } from 'node:zlib';
import { codeOf, messageOf } from '../../base/errors.ts';
import { type Codec, CODECS, ENCODED_CHUNK } from '../codecs.ts';

/** Throws if the bytes are damaged, or stand for more than `most`. */
export type Unpack = (packed: Buffer, most: number) => Buffer | Promise<Buffer>;
/** Compresses each piece by itself. It takes many, as starting an outside program for each would be slow. */
export type Pack = (pieces: Buffer[]) => Promise<Buffer[]>;

/** The file is sound. The message follows its name. */
export class MissingProgram extends Error {}

// A stream of Node's costs several times what a short value does, so zlib is called directly.
const ZLIB = { gzip: { pack: gzipSync, unpack: gunzipSync }, deflate: { pack: deflateSync, unpack: inflateSync } };

export async function unpackerOf(codec: Codec): Promise<Unpack> {
  if (codec === 'gzip' || codec === 'deflate') return (packed, most) => inflate(ZLIB[codec].unpack, packed, most);
  const { decode } = await CODECS[codec].load();
  const unpack = async (packed: Buffer, most: number): Promise<Buffer> => {
    const parts: Buffer[] = [];
    let length = 0;
    for await (const chunk of decode(chunksOf(packed, packed.length), true)) {
      if ((length += chunk.length) > most) throw tooLong(most);
      parts.push(Buffer.from(chunk));
    }
    return Buffer.concat(parts);
  };
  if (codec === 'zstd') {
    const { withNarrowWindow } = await import('../zstd.ts');
    return (packed, most) => unpack(withNarrowWindow(packed), most);
  }
  if (codec !== 'bzip2') return unpack;
  return (packed, most) =>
    unpack(packed, most).catch((error: unknown) => {
      // Hadoop still "randomises" a very repetitive block, such as a list of equal lengths. The library refuses those.
      if (messageOf(error).includes('obsolete version')) return withBzip2Program(packed, most);
      throw error;
    });
}

/** Undefined where only an outside program can write the format. */
export async function packerOf(codec: Codec): Promise<Pack | undefined> {
  if (codec === 'gzip' || codec === 'deflate') {
    return (pieces) =>
      Promise.resolve(pieces.map((piece) => ZLIB[codec].pack(piece, { chunkSize: chunkSizeFor(piece) })));
  }
  const { encode } = await CODECS[codec].load();
  if (!encode) return undefined;
  return async (pieces) => {
    const packed: Buffer[] = [];
    for (const piece of pieces) {
      const parts: Buffer[] = [];
      for await (const chunk of encode(chunksOf(piece, ENCODED_CHUNK))) parts.push(chunk);
      // An empty stream of LZ4 or Snappy is a block of no bytes, and Hadoop's reader needs to find that.
      packed.push(parts.length === 0 ? Buffer.alloc(4) : Buffer.concat(parts));
    }
    return packed;
  };
}

function inflate(unpack: typeof inflateSync, packed: Buffer, most: number): Buffer {
  try {
    const content = unpack(packed, { maxOutputLength: most + 1, chunkSize: chunkSizeFor(packed) });
    if (content.length <= most) return content;
  } catch (error) {
    if (codeOf(error) !== 'ERR_BUFFER_TOO_LARGE') throw error;
  }
  throw tooLong(most);
}

function withBzip2Program(packed: Buffer, most: number): Buffer {
  const { status, stdout, error } = spawnSync('bzip2', ['-dc'], { input: packed, maxBuffer: most + 1 });
  if (codeOf(error) === 'ENOENT')
    throw new MissingProgram('has a block that only the bzip2 program reads. Install it.');
  if (stdout.length > most) throw tooLong(most);
  if (status !== 0) throw new Error('its bzip2 data is damaged');
  return stdout;
}

function tooLong(most: number): Error {
  return new Error(`a compressed part holds more than ${most} bytes`);
}

// What zlib returns keeps its whole chunk alive, so a short value must not get a long one.
function chunkSizeFor(bytes: Buffer): number {
  return Math.min(2 ** 18, 64 + 4 * bytes.length);
}

// eslint-disable-next-line @typescript-eslint/require-await -- the codecs take only streams
async function* chunksOf(bytes: Buffer, size: number): AsyncIterable<Buffer> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}
