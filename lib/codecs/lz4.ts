import { type ByteReader, framesOf, skipsFrame } from './byte-reader.ts';
import { verify, xxhash } from './checksums.ts';

const MAGIC = 0x184d2204;
const LEGACY_MAGIC = 0x184c2102;
const LEGACY_BLOCK = 8 << 20;
const WINDOW = 1 << 16;
const FLAGS = { dictionary: 1, contentChecksum: 4, contentSize: 8, blockChecksums: 16, independent: 32 };
const NOTHING = Buffer.alloc(0);

/** What the lz4 command writes. */
export function decode(stored: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  return framesOf(stored, async function* (reader) {
    const magic = await reader.takeUintLE(4);
    if (magic === MAGIC) yield* frame(reader);
    else if (magic === LEGACY_MAGIC) yield* legacyFrame(reader);
    else if (!(await skipsFrame(magic, reader))) throw new Error('stray bytes after a frame');
  });
}

async function* frame(reader: ByteReader): AsyncGenerator<Buffer> {
  const hashes = await xxhash();
  const [flags, sizes] = await reader.peek(2);
  if (flags >> 6 !== 1 || flags & FLAGS.dictionary) throw new Error('it needs a dictionary, or is of a later version');
  const descriptor = await reader.take(flags & FLAGS.contentSize ? 10 : 2);
  verify(await reader.takeUintLE(1), (hashes.h32Raw(descriptor) >>> 8) & 0xff);
  const largest = 1 << (8 + 2 * ((sizes >> 4) & 7));
  const hash = hashes.create32();
  let [earlier, length]: [Buffer, number] = [NOTHING, 0];
  for (let header; (header = await reader.takeUintLE(4)) !== 0;) {
    const size = header & 0x7fffffff;
    if (size > largest) throw new Error('a block is larger than its frame allows');
    const packed = await reader.take(size);
    if (flags & FLAGS.blockChecksums) verify(await reader.takeUintLE(4), hashes.h32Raw(packed));
    const content = header === size ? unlz4(packed, largest, earlier) : packed;
    if (!(flags & FLAGS.independent)) earlier = Buffer.concat([earlier, content.subarray(-WINDOW)]).subarray(-WINDOW);
    if (flags & FLAGS.contentChecksum) hash.update(content);
    length += content.length;
    yield content;
  }
  if (flags & FLAGS.contentChecksum) verify(await reader.takeUintLE(4), hash.digest());
  if (flags & FLAGS.contentSize && descriptor.readBigUInt64LE(2) !== BigInt(length))
    throw new Error('its size is wrong');
}

// Such a frame has no end mark: it runs up to the end of the file, or to a magic number in place of a block's size.
async function* legacyFrame(reader: ByteReader): AsyncGenerator<Buffer> {
  for (let next; (next = await reader.peek(4)).length === 4 && next.readUInt32LE() < 2 * LEGACY_BLOCK;) {
    yield unlz4(await reader.take(await reader.takeUintLE(4)), LEGACY_BLOCK);
  }
}

/**
 * Expands a block to at most `room` bytes. It is a series of literals, each followed by a copy from what came before,
 * which may reach into `earlier`. The libraries in JavaScript check no bounds, and so turn damage into wrong content.
 */
export function unlz4(packed: Uint8Array, room: number, earlier: Buffer = NOTHING): Buffer {
  // No byte stands for more than 255.
  const out = Buffer.allocUnsafe(earlier.length + Math.min(room, 255 * packed.length));
  let [at, filled] = [0, earlier.copy(out)];
  while (at < packed.length) {
    const token = packed[at++];
    let literals = token >> 4;
    for (let more = literals === 15; more; more = packed[at++] === 255) literals += packed[at];
    if (!(at + literals <= packed.length && filled + literals <= out.length))
      throw new Error('its LZ4 data is damaged');
    for (const end = at + literals; at < end;) out[filled++] = packed[at++];
    if (at === packed.length) break;
    const distance = packed[at++] + packed[at++] * 256;
    let copied = (token & 15) + 4;
    for (let more = copied === 19; more; more = packed[at++] === 255) copied += packed[at];
    if (!(distance > 0 && distance <= filled && filled + copied <= out.length))
      throw new Error('its LZ4 data is damaged');
    for (const end = filled + copied; filled < end; filled++) out[filled] = out[filled - distance];
  }
  return out.subarray(earlier.length, filled);
}
