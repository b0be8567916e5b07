// LZ4 and Snappy in Hadoop's block framing, which is not that of their command-line tools.
import { snappyUncompress } from 'hyparquet/src/snappy.js';
import { ByteBuilder } from '../base/byte-builder.ts';

type Chunks = AsyncIterable<Buffer>;

// Hadoop's blocks hold 256 KiB unless it is told otherwise, so a much larger one is a file of another kind.
const LARGEST_BLOCK = 64 << 20;

export const lz4 = {
  decode: (stored: Chunks): Chunks => readBlocks(stored, unlz4),
  encode: (content: Chunks): Chunks => writeBlocks(content, lz4Literal),
};

export const snappy = {
  decode(stored: Chunks): Chunks {
    return readBlocks(stored, (packed, room) => {
      const varint = packed.subarray(0, packed.findIndex((byte) => byte < 0x80) + 1);
      const size = varint.reduceRight((high, byte) => high * 128 + (byte & 0x7f), 0);
      const content = Buffer.allocUnsafe(Math.min(room, size));
      snappyUncompress(packed, content);
      return content;
    });
  },
  encode: (content: Chunks): Chunks => writeBlocks(content, snappyLiteral),
};

/** A block is its content's size, then one or more compressed chunks, each after its own length. */
async function* readBlocks(stored: Chunks, expand: (packed: Buffer, room: number) => Buffer): Chunks {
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

/** Writes each chunk as one literal, since Node has an encoder for neither format. */
async function* writeBlocks(content: Chunks, literalHeader: (length: number) => number[]): Chunks {
  for await (const chunk of content) {
    const [sizes, header] = [Buffer.alloc(8), Buffer.from(literalHeader(chunk.length))];
    sizes.writeUInt32BE(chunk.length);
    sizes.writeUInt32BE(header.length + chunk.length, 4);
    yield Buffer.concat([sizes, header, chunk]);
  }
}

/** An LZ4 block is a series of literals, each followed by a copy from earlier output. */
function unlz4(packed: Buffer, room: number): Buffer {
  const out = new ByteBuilder();
  let at = 0;
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; more = packed[at++] === 255) length += packed[at];
    return length;
  };
  while (at < packed.length) {
    const token = packed[at++];
    const literals = lengthFrom(token >> 4);
    if (!(at + literals <= packed.length)) throw new Error('its LZ4 data is damaged');
    out.add(packed, at, (at += literals));
    if (at === packed.length) break;
    const distance = packed[at++] + packed[at++] * 256;
    const copied = lengthFrom(token & 15) + 4;
    if (!(distance > 0 && distance <= out.length && out.length + copied <= room))
      throw new Error('its LZ4 data is damaged');
    for (let i = 0; i < copied; i++) out.addByte(out.bytes[out.length - distance]);
  }
  return out.take();
}

function lz4Literal(length: number): number[] {
  if (length < 15) return [length << 4];
  return [0xf0, ...new Array<number>(Math.floor((length - 15) / 255)).fill(255), (length - 15) % 255];
}

function snappyLiteral(length: number): number[] {
  const varint = (rest: number): number[] => (rest < 0x80 ? [rest] : [rest | 0x80, ...varint(rest >> 7)]);
  return [...varint(length), 61 << 2, length - 1, (length - 1) >> 8];
}
