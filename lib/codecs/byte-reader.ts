/** Takes exact numbers of bytes from a stream whose maker may reuse its buffer. */
export class ByteReader {
  private readonly iterator: AsyncIterator<Buffer>;
  private held: Buffer = Buffer.alloc(0);

  constructor(chunks: AsyncIterable<Buffer>) {
    this.iterator = chunks[Symbol.asyncIterator]();
  }

  async isAtEnd(): Promise<boolean> {
    await this.fill(1);
    return this.held.length === 0;
  }

  /** The next bytes, or as many as are left, which stay to be taken. */
  async peek(count: number): Promise<Buffer> {
    await this.fill(count);
    return this.held.subarray(0, count);
  }

  async take(count: number): Promise<Buffer> {
    const bytes = await this.peek(count);
    if (bytes.length < count) throw new Error('unexpected end of file');
    this.held = this.held.subarray(count);
    return bytes;
  }

  async takeUintLE(size: number): Promise<number> {
    return (await this.take(size)).readUIntLE(0, size);
  }

  async skip(count: number): Promise<void> {
    for (let left = count; left > 0; left -= 2 ** 16) await this.take(Math.min(left, 2 ** 16));
  }

  async close(): Promise<void> {
    await this.iterator.return?.();
  }

  private async fill(count: number): Promise<void> {
    if (this.held.length >= count) return;
    const parts = [this.held];
    for (let length = this.held.length, next; length < count && !(next = await this.iterator.next()).done;) {
      parts.push(Buffer.from(next.value));
      length += next.value.length;
    }
    this.held = Buffer.concat(parts);
  }
}

/** Decodes a stream that is a series of frames. */
export async function* framesOf(
  stored: AsyncIterable<Buffer>,
  decodeFrame: (reader: ByteReader) => AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  const reader = new ByteReader(stored);
  try {
    while (!(await reader.isAtEnd())) yield* decodeFrame(reader);
  } finally {
    await reader.close();
  }
}

/** Passes over a frame that holds no content, if `magic` begins one. zstd and LZ4 share these. */
export async function skipsFrame(magic: number, reader: ByteReader): Promise<boolean> {
  if (magic >>> 4 !== 0x184d2a5) return false;
  await reader.skip(await reader.takeUintLE(4));
  return true;
}
