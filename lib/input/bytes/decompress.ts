import { Failure, messageOf } from '../../base/errors.ts';
import type { Compression } from '../layout.ts';

/** A file's content. One that is cut short or corrupt is a `Failure`. */
export function decompressed(
  chunks: AsyncIterable<Buffer>,
  compression: Compression,
  name: string,
): AsyncIterable<Buffer> {
  return compression === 'none' ? chunks : decompress(chunks, compression, name);
}

async function* decompress(
  chunks: AsyncIterable<Buffer>,
  compression: Compression,
  name: string,
): AsyncGenerator<Buffer> {
  try {
    yield* compression === 'gzip' ? gunzip(chunks) : (await import('./bzip2.ts')).bunzip(chunks);
  } catch (error) {
    if (error instanceof Failure || (error as NodeJS.ErrnoException).syscall) throw error;
    throw new Failure(
      `${name} is cut short or corrupt (${compression}: ${messageOf(error)}). Fetch or compress it again.`,
    );
  }
}

async function* gunzip(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const [{ createGunzip }, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream')]);
  const inflater = createGunzip({ chunkSize: 1 << 18 });
  let [size, sizeUnpadded] = [0, 0];
  async function* copies(): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      const last = chunk.findLastIndex((byte) => byte !== 0);
      if (last >= 0) sizeUnpadded = size + last + 1;
      size += chunk.length;
      // zlib still holds a chunk when the next is asked for.
      yield Buffer.from(chunk);
    }
  }
  const fed = new Promise<Error | null>((resolve) => pipeline(copies, inflater, resolve));
  yield* inflater as AsyncIterable<Buffer>;
  await fed;
  // zlib takes a zero byte after a member for padding, and stops there without a word.
  if (inflater.bytesWritten < sizeUnpadded) throw new Error('stray bytes after a member');
}
