import { pipeline, type Transform } from 'node:stream';
import { createGunzip, createInflate } from 'node:zlib';
import { ByteBuilder } from '../../base/byte-builder.ts';
import type { Codec } from './codecs.ts';

const CHUNK = 256 << 10;
// Hadoop's blocks hold 256 KiB unless it is told otherwise, so a much larger one is a file of another kind.
const LARGEST_BLOCK = 64 << 20;

/** The content of a file that can only be read from its start. `stored` may reuse its buffer. */
export async function* decompress(
  codec: Exclude<Codec, '.bz2'>,
  stored: AsyncIterable<Buffer>,
): AsyncIterable<Uint8Array> {
  if (codec === '.gz') yield* through(stored, createGunzip({ chunkSize: CHUNK }));
  else if (codec === '.deflate') yield* through(stored, createInflate({ chunkSize: CHUNK }));
  else if (codec === '.zst') yield* unzstd(stored);
  else if (codec === '.lz4') yield* unblock(stored, unlz4);
  else {
    const { snappyUncompress } = await import('hyparquet');
    yield* unblock(stored, (piece, room) => {
      const digits = piece.subarray(0, piece.findIndex((byte) => byte < 0x80) + 1);
      const content = Buffer.allocUnsafe(
        Math.min(
          room,
          digits.reduceRight((size, byte) => size * 128 + (byte & 0x7f), 0),
        ),
      );
      snappyUncompress(piece, content);
      return content;
    });
  }
}

function through(stored: AsyncIterable<Buffer>, decoder: Transform): AsyncIterable<Buffer> {
  async function* copies(): AsyncIterable<Buffer> {
    for await (const chunk of stored) yield Buffer.from(chunk);
  }
  // An error reaches whoever reads the decoder.
  return pipeline(copies, decoder, () => {});
}

async function* unzstd(stored: AsyncIterable<Buffer>): AsyncIterable<Uint8Array> {
  const ready: Uint8Array[] = [];
  const decoder = new (await import('fzstd')).Decompress((content) => ready.push(content));
  // A few bytes can stand for a whole block, and all that they give is held at once.
  const step = 2048;
  for await (const chunk of stored) {
    for (let at = 0; at < chunk.length; at += step) {
      decoder.push(Uint8Array.from(chunk.subarray(at, at + step)));
      yield* ready.splice(0);
    }
  }
  decoder.push(new Uint8Array(), true);
  yield* ready;
}

/** Hadoop's own framing of Snappy and LZ4: a block's size, then compressed pieces, each after its length. */
async function* unblock(
  stored: AsyncIterable<Buffer>,
  expand: (piece: Buffer, room: number) => Buffer,
): AsyncIterable<Buffer> {
  let [held, room] = [Buffer.alloc(0), 0];
  for await (const chunk of stored) {
    held = Buffer.concat([held, chunk]);
    while (held.length >= 4) {
      const size = held.readUInt32BE();
      if (size > LARGEST_BLOCK)
        throw new Error("it is not in Hadoop's block format, which the usual tools do not write");
      if (room === 0) [room, held] = [size, held.subarray(4)];
      else if (held.length < 4 + size) break;
      else {
        const content = expand(held.subarray(4, 4 + size), room);
        [room, held] = [room - content.length, held.subarray(4 + size)];
        yield content;
      }
    }
  }
  if (room !== 0 || held.length > 0) throw new Error('unexpected end of file');
}

/** An LZ4 block is a series of literals, each followed by a copy from earlier output. */
function unlz4(piece: Buffer, room: number): Buffer {
  const out = new ByteBuilder();
  let at = 0;
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; more = piece[at++] === 255) length += piece[at];
    return length;
  };
  while (at < piece.length) {
    const token = piece[at++];
    const literals = lengthFrom(token >> 4);
    if (!(at + literals <= piece.length)) throw new Error('its LZ4 data is damaged');
    out.add(piece, at, (at += literals));
    if (at === piece.length) break;
    const distance = piece[at++] + piece[at++] * 256;
    const copied = lengthFrom(token & 15) + 4;
    if (!(distance > 0 && distance <= out.length && out.length + copied <= room))
      throw new Error('its LZ4 data is damaged');
    for (let i = 0; i < copied; i++) out.addByte(out.bytes[out.length - distance]);
  }
  return out.take();
}
