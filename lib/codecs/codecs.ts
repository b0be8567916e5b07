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
  /** What a table's first bytes, read as Latin-1, are known by. Only codecs that have one are read as tables. */
  signature?: RegExp;
  /** Its encoder writes valid files that are no smaller than their content. */
  onlyStores?: boolean;
  load(): Promise<Coder>;
}

export type Codec = 'gzip' | 'bzip2' | 'deflate' | 'lz4' | 'snappy' | 'zstd';

/** Small enough for one Snappy literal, and for one block of LZ4 or zstd. */
export const ENCODED_CHUNK = 1 << 16;

/* eslint-disable no-control-regex -- signatures are binary */
export const CODECS: Record<Codec, CodecSpec> = {
  gzip: { suffix: '.gz', signature: /^\x1f\x8b/, load: async () => (await import('./zlib.ts')).gzip },
  bzip2: { suffix: '.bz2', signature: /^BZh[1-9](?:1AY&SY|\x17rE8P\x90)/, load: () => import('./bzip2.ts') },
  deflate: { suffix: '.deflate', load: async () => (await import('./zlib.ts')).deflate },
  lz4: { suffix: '.lz4', onlyStores: true, load: async () => (await import('./blocks.ts')).lz4 },
  snappy: { suffix: '.snappy', onlyStores: true, load: async () => (await import('./blocks.ts')).snappy },
  zstd: { suffix: '.zst', onlyStores: true, load: () => import('./zstd.ts') },
};
const NAMES = Object.keys(CODECS) as Codec[];

/** The codec that a file's first bytes show. Tables go by this, whatever they are called. */
export function codecOfHead(head: Buffer): Codec | undefined {
  const start = head.toString('latin1', 0, 16);
  return NAMES.find((name) => CODECS[name].signature?.test(start));
}

/** The codec that a file's name shows. Hadoop goes by this, and never by the content. */
export function codecOfFile(path: string): Codec | undefined {
  return NAMES.find((name) => path.toLowerCase().endsWith(CODECS[name].suffix));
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
