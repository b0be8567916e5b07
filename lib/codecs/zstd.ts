import { Decompress } from 'fzstd';
import { type ByteReader, framesOf, skipsFrame } from './byte-reader.ts';
import { verify, xxhash } from './checksums.ts';

const MAGIC = 0xfd2fb528;
// The zstd command has the same limit, unless it is told otherwise.
const LARGEST_WINDOW = 1 << 27;
const FLAGS = { checksum: 4, singleSegment: 32 };
const RUN_BLOCK = 1;
const LARGEST_BLOCK = 1 << 17;
const FRAME_HEADER = Buffer.from('28b52ffd0038', 'hex');
const EMPTY_LAST_BLOCK = Buffer.of(1, 0, 0);

/** The library neither checks nor bounds anything, so it is fed a block at a time, and its output is checked here. */
export function decode(stored: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  return framesOf(stored, async function* (reader) {
    const start = await reader.take(4);
    if (start.readUInt32LE() === MAGIC) yield* frame(start, reader);
    else if (!(await skipsFrame(start.readUInt32LE(), reader))) throw new Error('it is not zstd data');
  });
}

async function* frame(magic: Buffer, reader: ByteReader): AsyncGenerator<Buffer> {
  const [flags] = await reader.peek(1);
  const { isSingle, idBytes, sizeBytes } = layoutOf(flags);
  const header = await reader.take((isSingle ? 1 : 2) + idBytes + sizeBytes);
  const sizeAt = header.length - sizeBytes;
  if (header.subarray(sizeAt - idBytes, sizeAt).some(Boolean)) throw new Error('it needs a dictionary');
  const size = sizeBytes && header.readUIntLE(sizeAt, Math.min(sizeBytes, 6)) + (sizeBytes === 2 ? 256 : 0);
  const window = isSingle ? size : 2 ** (10 + (header[1] >> 3));
  if (window > LARGEST_WINDOW) throw new Error('its window is past the limit of 128 MB, as zstd --long can make it');

  const hash = flags & FLAGS.checksum ? (await xxhash()).create64() : undefined;
  const ready: Uint8Array[] = [];
  const decoder = new Decompress((content) => ready.push(content));
  // The library is told of no checksum, as it would wait for one.
  decoder.push(Uint8Array.from([...magic, flags & ~FLAGS.checksum, ...header.subarray(1)]));
  let length = 0;
  for (let isLast = false; !isLast;) {
    const head = await reader.take(3);
    const fields = head.readUIntLE(0, 3);
    isLast = (fields & 1) === 1;
    const body = await reader.take(storedSizeOf(fields));
    decoder.push(new Uint8Array(Buffer.concat([head, body])), isLast);
    for (const content of ready.splice(0)) {
      hash?.update(content);
      length += content.length;
      yield Buffer.from(content.buffer, content.byteOffset, content.length);
    }
  }
  if (hash) verify(await reader.takeUintLE(4), Number(BigInt.asUintN(32, hash.digest())));
  if (sizeBytes > 0 && length !== size) throw new Error('its size is wrong');
}

/**
 * A whole frame, with a window no larger than its blocks could fill. The library takes and clears all the memory that
 * the header asks for, which is megabytes for each short value that Hadoop compresses.
 */
export function withNarrowWindow(stored: Buffer): Buffer {
  if (stored.length < 6 || stored.readUInt32LE() !== MAGIC) return stored;
  const { isSingle, idBytes, sizeBytes } = layoutOf(stored[4]);
  const headerEnd = (isSingle ? 5 : 6) + idBytes + sizeBytes;
  let [at, most, isLast] = [headerEnd, 0, false];
  for (; !isLast && at + 3 <= stored.length; most += LARGEST_BLOCK) {
    const fields = stored.readUIntLE(at, 3);
    at += 3 + storedSizeOf(fields);
    isLast = (fields & 1) === 1;
  }
  const checksumSize = stored[4] & FLAGS.checksum ? 4 : 0;
  if (!isLast || at + checksumSize !== stored.length) throw new Error('it is not one whole zstd frame');
  if (isSingle) {
    if (stored.readUIntLE(headerEnd - sizeBytes, Math.min(sizeBytes, 6)) > most) throw new Error('its size is wrong');
    return stored;
  }
  const narrowed = Buffer.from(stored);
  narrowed[5] = Math.min(stored[5], (Math.ceil(Math.log2(most)) - 10) << 3);
  return narrowed;
}

function layoutOf(flags: number): { isSingle: boolean; idBytes: number; sizeBytes: number } {
  const isSingle = (flags & FLAGS.singleSegment) !== 0;
  return { isSingle, idBytes: [0, 1, 2, 4][flags & 3], sizeBytes: [isSingle ? 1 : 0, 2, 4, 8][flags >> 6] };
}

function storedSizeOf(blockFields: number): number {
  return ((blockFields >> 1) & 3) === RUN_BLOCK ? 1 : blockFields >> 3;
}

/** Writes each chunk as a raw block, since Node 20 has no zstd encoder. */
export async function* encode(content: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  yield FRAME_HEADER;
  for await (const chunk of content) {
    const header = Buffer.alloc(3);
    header.writeUIntLE(chunk.length << 3, 0, 3);
    yield Buffer.concat([header, chunk]);
  }
  yield EMPTY_LAST_BLOCK;
}
