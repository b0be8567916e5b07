import { XzReadableStream } from 'xz-decompress';
import { type ByteReader, framesOf } from './byte-reader.ts';

const MAGIC = Buffer.from('fd377a585a00', 'hex');
const FOOTER = Buffer.from('YZ');
const CHUNK_SIZE = 1 << 16;
const REASONS: Record<string, string> = {
  3: 'there is no memory for its dictionary',
  4: 'its dictionary is too large',
  5: 'stray bytes after a stream',
  6: 'it uses SHA-256 or a filter that is not read',
  7: 'it is damaged, or fails its checksum',
  8: 'unexpected end of file',
};

/** A file may be several streams, one after another. The library stops after one, so they are told apart here. */
export function decode(stored: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  return framesOf(stored, async function* (reader) {
    const stream = new Stream(reader);
    const packed = new ReadableStream<Uint8Array>(
      {
        async pull(controller) {
          const chunk = await stream.next();
          if (chunk) controller.enqueue(chunk);
          else controller.close();
        },
      },
      { highWaterMark: 0 },
    );
    try {
      for await (const chunk of new XzReadableStream(packed) as unknown as AsyncIterable<Uint8Array>) {
        if (chunk.length > 0) yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
      }
    } catch (error) {
      const reason = REASONS[/error code (\d+)/.exec(String(error))?.[1] ?? ''];
      throw reason ? new Error(reason) : error;
    }
    await stream.finish();
  });
}

/** The bytes of one stream: up to a footer that another stream's magic number follows, or to the end. */
class Stream {
  private readonly reader: ByteReader;
  /** The last two bytes given, padding aside. */
  private tail: Buffer = Buffer.alloc(0);

  constructor(reader: ByteReader) {
    this.reader = reader;
  }

  async next(): Promise<Buffer | undefined> {
    const ahead = await this.reader.peek(CHUNK_SIZE + MAGIC.length);
    if (ahead.length === 0 || (this.tail.equals(FOOTER) && ahead.indexOf(MAGIC) === 0)) return undefined;
    const another = ahead.indexOf(MAGIC, 1);
    const chunk = await this.reader.take(another > 0 ? another : Math.min(ahead.length, CHUNK_SIZE));
    const end = chunk.findLastIndex((byte) => byte !== 0) + 1;
    this.tail = Buffer.concat([this.tail, chunk.subarray(Math.max(0, end - 2), end)]).subarray(-2);
    return chunk;
  }

  async finish(): Promise<void> {
    for (let rest; (rest = await this.next());) if (rest.some(Boolean)) this.tail = MAGIC;
    if (!this.tail.equals(FOOTER)) throw new Error(REASONS[5]);
  }
}
