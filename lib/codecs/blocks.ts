// LZ4 and Snappy in Hadoop's block framing, which is not that of their command-line tools.
import { unlz4 } from './lz4.ts';
import { unsnappy } from './snappy.ts';

type Chunks = AsyncIterable<Buffer>;

// Hadoop's blocks hold 256 KiB unless it is told otherwise, so a much larger one is a file of another kind.
const LARGEST_BLOCK = 64 << 20;

export const lz4 = {
  decode: (stored: Chunks): Chunks => readBlocks(stored, unlz4),
  encode: (content: Chunks): Chunks => writeBlocks(content, lz4Literal),
};

export const snappy = {
  decode: (stored: Chunks): Chunks => readBlocks(stored, unsnappy),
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

function lz4Literal(length: number): number[] {
  if (length < 15) return [length << 4];
  return [0xf0, ...new Array<number>(Math.floor((length - 15) / 255)).fill(255), (length - 15) % 255];
}

function snappyLiteral(length: number): number[] {
  const varint = (rest: number): number[] => (rest < 0x80 ? [rest] : [rest | 0x80, ...varint(rest >> 7)]);
  // Our decoder's library refuses the long form of the header before a single byte.
  return [...varint(length), ...(length <= 60 ? [(length - 1) << 2] : [61 << 2, length - 1, (length - 1) >> 8])];
}
