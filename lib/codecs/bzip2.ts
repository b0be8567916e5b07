import bitIterator from 'unbzip2-stream/lib/bit_iterator.js';
import bzip2 from 'unbzip2-stream/lib/bzip2.js';

const LARGEST_BLOCK = 900_000;
// The decoder cannot wait for input, so more than the largest stored block is kept ready for it.
const READ_AHEAD = 2 ** 21;
const CHUNK_SIZE = 2 ** 18;

/** Drives the package's decoder a block at a time: its own stream has no back-pressure, and can fill the memory. */
export async function* decode(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const queue: Buffer[] = [];
  const work = new Int32Array(LARGEST_BLOCK);
  let received = 0;
  let bits: ReturnType<typeof bitIterator> | undefined;
  // Null between two members.
  let checksum: number | null = null;

  function nextChunk(): Buffer {
    const chunk = queue.shift();
    if (!chunk) throw new Error('unexpected end of file');
    return chunk;
  }

  function decodeBlock(): Buffer[] {
    bits ??= bitIterator(nextChunk);
    if (checksum === null) bzip2.header(bits);
    const output = [Buffer.allocUnsafe(CHUNK_SIZE)];
    let [last, length] = [output[0], 0];
    const write = (byte: number): void => {
      if (length === CHUNK_SIZE) {
        output.push((last = Buffer.allocUnsafe(CHUNK_SIZE)));
        length = 0;
      }
      last[length++] = byte;
    };
    checksum = bzip2.decompress(bits, write, work, LARGEST_BLOCK, checksum ?? 0);
    return [...output.slice(0, -1), last.subarray(0, length)];
  }

  const unread = (): number => received - (bits?.bytesRead ?? 0);
  for await (const chunk of chunks) {
    if (chunk.length > 0) queue.push(Buffer.from(chunk));
    received += chunk.length;
    while (unread() > READ_AHEAD) yield* decodeBlock();
  }
  while (unread() > 0 || checksum !== null) yield* decodeBlock();
}
