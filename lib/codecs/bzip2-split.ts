import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import bitIterator from 'unbzip2-stream/lib/bit_iterator.js';
import decoder from 'unbzip2-stream/lib/bzip2.js';
import { ByteBuilder } from '../base/byte-builder.ts';
import type { FileRange } from '../hadoop/splits.ts';

const BLOCK_MARKER = 0x314159265359;
const END_MARKER = 0x177245385090;
const HEADER = Buffer.from('BZh9');
const LARGEST_BLOCK = 900_000;

/** A split's bytes, decompressed, running on past its end. */
export interface SplitBytes {
  chunks: AsyncIterable<Uint8Array>;
  /** Where the first chunk lies. Past 0, the first line is another split's. */
  start: number;
  /** The last place at which one of this split's lines can start. It may be known only once it is reached. */
  end(): number;
}

/** A split of a bzip2 file holds the blocks whose markers start in it. Blocks start at any bit. */
export function bzip2Split({ path, start, length }: FileRange, onRead: (bytes: number) => void): SplitBytes {
  let [decoded, end] = [start <= HEADER.length ? 0 : 1, Infinity];
  const origin = decoded;
  async function* chunks(): AsyncIterable<Buffer> {
    const file = new BitReader(path, origin === 0 ? 0 : start);
    const [out, work] = [new ByteBuilder(), new Int32Array(LARGEST_BLOCK)];
    const readBits = (count: number): number => file.read(count);
    const writeByte = (byte: number): void => out.addByte(byte);
    // The decoder makes its tables only when it reads a header, which a later split does not have.
    decoder.header(bitIterator(() => HEADER));
    try {
      if (origin === 0 ? !skipHeader(file) : !findBlock(file, start + length)) return;
      while (toNextBlock(file)) {
        if (file.position >= (start + length) * 8) end = Math.min(end, decoded);
        if (end === origin) return;
        decoder.decompress(readBits, writeByte, work, work.length, 0);
        decoded += out.length;
        onRead(Math.min(length, Math.ceil(file.position / 8) - start));
        yield out.take();
        await yieldToEvents();
      }
    } finally {
      file.close();
    }
  }
  return { chunks: chunks(), start: origin, end: () => end };
}

function skipHeader(file: BitReader): boolean {
  if (file.isAtEnd()) return false;
  if (file.read(32) >>> 8 !== HEADER.readUIntBE(0, 3)) throw new Error('it is not bzip2 data');
  return true;
}

function findBlock(file: BitReader, before: number): boolean {
  for (let window = 0; file.position < before * 8 + 47 && !file.isAtEnd();) {
    window = (window % 2 ** 47) * 2 + file.read(1);
    if (window !== BLOCK_MARKER) continue;
    file.position -= 48;
    return true;
  }
  return false;
}

// A file may be several streams, one after another.
function toNextBlock(file: BitReader): boolean {
  while (file.read(48) === END_MARKER) {
    file.read(32);
    file.position = Math.ceil(file.position / 8) * 8;
    if (!skipHeader(file)) return false;
  }
  file.position -= 48;
  return true;
}

class BitReader {
  /** In bits. */
  position: number;
  private readonly fd: number;
  private readonly size: number;
  private readonly buffer = Buffer.allocUnsafe(1 << 16);
  private from = 0;
  private filled = 0;

  constructor(path: string, start: number) {
    this.size = statSync(path).size;
    this.fd = openSync(path, 'r');
    this.position = start * 8;
  }

  read(count: number): number {
    let bits = 0;
    for (let left = count; left > 0; left--) {
      let at = this.position - this.from;
      if (at < 0 || at >= this.filled) at = this.refill();
      bits = bits * 2 + ((this.buffer[at >> 3] >> (7 - (at & 7))) & 1);
      this.position++;
    }
    return bits;
  }

  isAtEnd(): boolean {
    return this.position >= this.size * 8;
  }

  close(): void {
    closeSync(this.fd);
  }

  private refill(): number {
    this.from = this.position - (this.position % 8);
    this.filled = 8 * readSync(this.fd, this.buffer, 0, this.buffer.length, this.from / 8);
    if (this.filled === 0) throw new Error('unexpected end of file');
    return this.position - this.from;
  }
}
