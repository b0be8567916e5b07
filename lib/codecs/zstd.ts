import { Decompress } from 'fzstd';
import { type ByteReader, framesOf, skipsFrame } from './byte-reader.ts';
import { verify, xxhash } from './checksums.ts';

const MAGIC = 0xfd2fb528;
// The zstd command has the same limit, unless it is told otherwise.
const LARGEST_WINDOW = 1 << 27;
const FLAGS = { checksum: 4, singleSegment: 32 };
const RUN_BLOCK = 1;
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
  const isSingle = (flags & FLAGS.singleSegment) !== 0;
  const [idBytes, sizeBytes] = [[0, 1, 2, 4][flags & 3], [isSingle ? 1 : 0, 2, 4, 8][flags >> 6]];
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
    const body = await reader.take(((fields >> 1) & 3) === RUN_BLOCK ? 1 : fields >> 3);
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
