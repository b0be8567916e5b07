import { Decompress } from 'fzstd';

// A few bytes can stand for a whole block, and the decoder holds all that one push gives.
const PUSH_SIZE = 2048;
const FRAME_HEADER = Buffer.from('28b52ffd0038', 'hex');
const EMPTY_LAST_BLOCK = Buffer.of(1, 0, 0);

export async function* decode(stored: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const ready: Buffer[] = [];
  const decoder = new Decompress(({ buffer, byteOffset, length }) =>
    ready.push(Buffer.from(buffer, byteOffset, length)),
  );
  for await (const chunk of stored) {
    for (let at = 0; at < chunk.length; at += PUSH_SIZE) {
      decoder.push(Uint8Array.from(chunk.subarray(at, at + PUSH_SIZE)));
      yield* ready.splice(0);
    }
  }
  decoder.push(new Uint8Array(), true);
  yield* ready;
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
