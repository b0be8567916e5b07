import { type ByteReader, framesOf } from './byte-reader.ts';
import { verify } from './checksums.ts';
import { DAMAGED, expandBlock, MOST_GROWTH } from './snappy-block.ts';

const LARGEST_CHUNK = 1 << 16;
const LARGEST_JAVA_BLOCK = 64 << 20;
const CHUNKS = { compressed: 0, stored: 1, firstSkippable: 0x80 };
const JAVA_HEADER_SIZE = 16;
const CRC32C = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  return crc;
});

/** Snappy's own framing, which snzip and python-snappy write. */
export const framed = { decode: (stored: AsyncIterable<Buffer>) => framesOf(stored, chunk) };
/** The framing of snappy-java's streams. */
export const java = { decode: (stored: AsyncIterable<Buffer>) => framesOf(stored, javaBlock) };

/** Expands a block, which starts with the size of its content, to at most `room` bytes. */
export function unsnappy(packed: Buffer, room: number): Buffer {
  const varint = packed.subarray(0, packed.findIndex((byte) => byte < 0x80) + 1);
  const size = varint.reduceRight((high, byte) => high * 128 + (byte & 0x7f), 0);
  if (size > Math.min(room, MOST_GROWTH * packed.length)) throw new Error(DAMAGED);
  return expandBlock(packed, size, (length) => Buffer.alloc(length));
}

async function* chunk(reader: ByteReader): AsyncGenerator<Buffer> {
  const type = await reader.takeUintLE(1);
  const body = await reader.take(await reader.takeUintLE(3));
  if (type >= CHUNKS.firstSkippable) return;
  if (type > CHUNKS.stored || body.length < 4) throw new Error('a chunk is of no known kind');
  const content = type === CHUNKS.compressed ? unsnappy(body.subarray(4), LARGEST_CHUNK) : body.subarray(4);
  verify(body.readUInt32LE(), maskedCrc(content));
  yield content;
}

async function* javaBlock(reader: ByteReader): AsyncGenerator<Buffer> {
  if ((await reader.peek(1))[0] === 0x82) return await reader.skip(JAVA_HEADER_SIZE);
  const size = (await reader.take(4)).readUInt32BE();
  if (size > LARGEST_JAVA_BLOCK) throw new Error('a block has an impossible size');
  yield unsnappy(await reader.take(size), LARGEST_JAVA_BLOCK);
}

function maskedCrc(bytes: Buffer): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = CRC32C[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  return ((~crc >>> 15) | (~crc << 17)) + 0xa282ead8;
}
