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

/** The codecs that Hadoop has. Its LZ4 and Snappy are in a block framing of its own. */
export type Codec = 'gzip' | 'bzip2' | 'deflate' | 'lz4' | 'snappy' | 'zstd';
/** What a job's input may be stored in: Hadoop's codecs, and those that only command-line tools write. */
export type Compression = 'none' | Codec | keyof typeof TOOL_CODECS;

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

const TOOL_CODECS = {
  xz: { load: (): Promise<Coder> => import('./xz.ts') },
  'lz4 frames': { load: (): Promise<Coder> => import('./lz4.ts') },
  'snappy frames': { load: async (): Promise<Coder> => (await import('./snappy.ts')).framed },
  'snappy-java': { load: async (): Promise<Coder> => (await import('./snappy.ts')).java },
};

/* eslint-disable no-control-regex -- signatures are binary */
const SIGNATURES: [Compression, RegExp][] = [
  ['gzip', /^\x1f\x8b/],
  ['bzip2', /^BZh[1-9](?:1AY&SY|\x17rE8P\x90)/],
  // pzstd starts with a frame that holds no content.
  ['zstd', /^(?:[P-_]\*M\x18\x04\0\0\0[^]{4})?\x28\xb5\x2f\xfd/],
  ['xz', /^\xfd7zXZ\0/],
  ['lz4 frames', /^\x04\x22\x4d\x18|^\x02\x21\x4c\x18/],
  ['snappy frames', /^\xff\x06\0\0sNaPpY/],
  ['snappy-java', /^\x82SNAPPY\0/],
  ['deflate', /^x[\x9c\xda]/],
];

// These files have no signature, but one that is text under such a name does not start as they do.
const STARTS: Partial<Record<Codec, RegExp>> = { deflate: /^x[\x01^]/, lz4: /^[\0-\x04]/, snappy: /^[\0-\x04]/ };
/* eslint-enable no-control-regex */

/** The codec that a file's first bytes show, whatever it is called. Those with no signature go by its name. */
export function compressionOf(head: Buffer, name: string = ''): Compression {
  const start = head.toString('latin1', 0, 16);
  const named = codecOfFile(name);
  const signed = SIGNATURES.find(([, signature]) => signature.test(start));
  return signed?.[0] ?? (named && STARTS[named]?.test(start) ? named : 'none');
}

/** The codec that a file's name shows. Hadoop goes by this, and never by the content. */
export function codecOfFile(path: string): Codec | undefined {
  return (Object.keys(CODECS) as Codec[]).find((name) => path.toLowerCase().endsWith(CODECS[name].suffix));
}

/** A file's content, as Hadoop would read it. The decoder's errors pass as they are, for the caller to word. */
export async function* decompress(codec: Codec, stored: Chunks): Chunks {
  yield* (await CODECS[codec].load()).decode(stored, false);
}

/** An input's content. One that is cut short or corrupt is a `Failure` that names it. */
export function decompressed(stored: Chunks, codec: Compression, name: string): Chunks {
  return codec === 'none' ? stored : decodeStrictly(stored, codec, name);
}

async function* decodeStrictly(stored: Chunks, codec: Exclude<Compression, 'none'>, name: string): Chunks {
  try {
    yield* (await { ...CODECS, ...TOOL_CODECS }[codec].load()).decode(stored, true);
  } catch (error) {
    if (error instanceof Failure || (error as NodeJS.ErrnoException).syscall) throw error;
    if (/WebAssembly.*memory/i.test(messageOf(error))) {
      throw new Failure(
        `there is too little virtual memory to read ${name} (${codec}). Raise ulimit -v, or unpack it first.`,
      );
    }
    throw new Failure(`${name} is cut short or corrupt (${codec}: ${messageOf(error)}). Fetch or compress it again.`);
  }
}
