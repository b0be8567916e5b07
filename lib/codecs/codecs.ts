import { Failure, messageOf } from '../base/errors.ts';

type Chunks = AsyncIterable<Buffer>;

/** What turns a codec's bytes into content and back. Whatever makes the chunks may reuse its buffer. */
interface Coder {
  /** With `strict`, bytes after the end that the library would pass over are an error. */
  decode: (stored: Chunks, strict: boolean) => Chunks;
  /** Takes chunks of at most `ENCODED_CHUNK` bytes. Absent where only an outside program can write the format. */
  encode?: (content: Chunks) => Chunks;
}

interface CodecSpec {
  /** What Hadoop knows such a file by. */
  suffix: string;
  /** Its encoder writes valid files that are no smaller than their content. */
  onlyStores?: boolean;
  load: () => Promise<Coder>;
}

export type Codec = 'gzip' | 'bzip2' | 'deflate' | 'lz4' | 'snappy' | 'zstd';
/** The codecs that a table may be stored in. */
export type Compression = 'none' | keyof typeof SIGNATURES;

/** Small enough for one Snappy literal, and for one block of LZ4 or zstd. */
export const ENCODED_CHUNK = 1 << 16;

export const CODECS: Record<Codec, CodecSpec> = {
  gzip: { suffix: '.gz', load: async () => (await import('./zlib.ts')).gzip },
  bzip2: { suffix: '.bz2', load: () => import('./bzip2.ts') },
  deflate: { suffix: '.deflate', load: async () => (await import('./zlib.ts')).deflate },
  lz4: { suffix: '.lz4', onlyStores: true, load: async () => (await import('./blocks.ts')).lz4 },
  snappy: { suffix: '.snappy', onlyStores: true, load: async () => (await import('./blocks.ts')).snappy },
  zstd: { suffix: '.zst', onlyStores: true, load: () => import('./zstd.ts') },
};

// eslint-disable-next-line no-control-regex -- signatures are binary
const SIGNATURES = { gzip: /^\x1f\x8b/, bzip2: /^BZh[1-9](?:1AY&SY|\x17rE8P\x90)/ };

/** The codec that a file's first bytes show. Tables go by this, whatever they are called. */
export function compressionOf(head: Buffer): Compression {
  const start = head.toString('latin1', 0, 16);
  return (
    (Object.keys(SIGNATURES) as (keyof typeof SIGNATURES)[]).find((name) => SIGNATURES[name].test(start)) ?? 'none'
  );
}

/** The codec that a file's name shows. Hadoop goes by this, and never by the content. */
export function codecOfFile(path: string): Codec | undefined {
  return (Object.keys(CODECS) as Codec[]).find((name) => path.toLowerCase().endsWith(CODECS[name].suffix));
}

/** A file's content, as Hadoop would read it. The decoder's errors pass as they are, for the caller to word. */
export async function* decompress(codec: Codec, stored: Chunks): Chunks {
  yield* (await CODECS[codec].load()).decode(stored, false);
}

/** A table's content. One that is cut short or corrupt is a `Failure` that names it. */
export function decompressed(stored: Chunks, codec: Codec | 'none', name: string): Chunks {
  return codec === 'none' ? stored : decodeStrictly(stored, codec, name);
}

async function* decodeStrictly(stored: Chunks, codec: Codec, name: string): Chunks {
  try {
    yield* (await CODECS[codec].load()).decode(stored, true);
  } catch (error) {
    if (error instanceof Failure || (error as NodeJS.ErrnoException).syscall) throw error;
    throw new Failure(`${name} is cut short or corrupt (${codec}: ${messageOf(error)}). Fetch or compress it again.`);
  }
}
