import { pipeline, type Transform } from 'node:stream';
import { createDeflate, createGunzip, createGzip, createInflate, type Gunzip, type Inflate } from 'node:zlib';

type Chunks = AsyncIterable<Buffer>;

const OPTIONS = { chunkSize: 1 << 18 };

export const gzip = {
  decode: (stored: Chunks, strict: boolean): Chunks =>
    strict ? inflateStrictly(stored, createGunzip(OPTIONS)) : through(stored, createGunzip(OPTIONS)),
  encode: (content: Chunks): Chunks => through(content, createGzip()),
};

export const deflate = {
  decode: (stored: Chunks, strict: boolean): Chunks =>
    strict ? inflateStrictly(stored, createInflate(OPTIONS)) : through(stored, createInflate(OPTIONS)),
  encode: (content: Chunks): Chunks => through(content, createDeflate()),
};

async function* inflateStrictly(stored: Chunks, inflater: Gunzip | Inflate): Chunks {
  let [size, sizeUnpadded] = [0, 0];
  async function* measured(): Chunks {
    for await (const chunk of stored) {
      const last = chunk.findLastIndex((byte) => byte !== 0);
      if (last >= 0) sizeUnpadded = size + last + 1;
      size += chunk.length;
      yield chunk;
    }
  }
  const fed = new Promise<unknown>((resolve) => through(measured(), inflater, resolve));
  yield* inflater as Chunks;
  await fed;
  // zlib takes a zero byte after a member for padding, and silently ignores all that follows it.
  if (inflater.bytesWritten < sizeUnpadded) throw new Error('stray bytes after a member');
}

// An error on either side is thrown to whoever reads the result.
function through(chunks: Chunks, transform: Transform, onEnd: (error: unknown) => void = () => {}): Chunks {
  async function* copies(): Chunks {
    // zlib still holds a chunk when the next is asked for, and the source may reuse its buffer.
    for await (const chunk of chunks) yield Buffer.from(chunk);
  }
  return pipeline(copies, transform, onEnd);
}
