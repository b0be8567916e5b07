// Pairs cross the system's sort as packed lines, whose plain byte order is Hadoop's order:
//
//   RANK ^A TIE ^A = VALUE CR VALUE ...          where the rank is the key itself
//   RANK ^A TIE ^A : KEY CR VALUE CR VALUE ...   otherwise
//   RANK ^A TIE ^A # KEY CR VALUE                 both in hexadecimal, in a job where they can hold a CR or an LF
//
// The rank orders the keys, and the tie the lines of one key.
import type { ByteBuilder } from '../../../base/byte-builder.ts';
import { CR, LF, RecordReader } from '../../../base/lines.ts';
import type { PairSink } from './pairs.ts';

export const END_OF_RANK = 0x01;
export const [KEY_IS_RANK, KEY_FOLLOWS, HEX_FOLLOWS] = Buffer.from('=:#');
const [LOW_ESCAPE, LF_ESCAPE] = [0x02, 0x0b];

/** Writes any bytes, in their order, without LF or `END_OF_RANK`. Says whether none had to be escaped. */
export function writeRank(out: ByteBuilder, bytes: Buffer, start: number, end: number): boolean {
  out.reserve(2 * (end - start) + 1);
  const target = out.bytes;
  const from = out.length;
  let at = from;
  for (let i = start; i < end; i++) {
    const byte = bytes[i];
    if (byte > LF_ESCAPE || (byte > LOW_ESCAPE && byte < LF)) target[at++] = byte;
    else {
      target[at++] = byte < LF ? LOW_ESCAPE : LF_ESCAPE;
      target[at++] = byte + 0x40;
    }
  }
  target[at] = END_OF_RANK;
  out.length = at + 1;
  return at - from === end - start;
}

/** Gives the pairs in sorted packed lines to a sink. */
export class Unpacker {
  records: number = 0;
  /** Runs of equal keys. */
  groups: number = 0;
  /** Called before the first pair of each group. */
  onGroup: (bytes: Buffer, keyStart: number, keyEnd: number) => void = () => {};
  private readonly reader = new RecordReader({ delimiter: Buffer.of(LF), longest: Infinity });
  private readonly pairs: Pick<PairSink, 'add'>;
  private lastKey = Buffer.alloc(64);
  private lastKeyLength = -1;

  constructor(pairs: Pick<PairSink, 'add'>) {
    this.pairs = pairs;
  }

  write(chunk: Buffer): void {
    const { bytes, bounds, count } = this.reader.push(chunk);
    for (let i = 0; i < count; i++) this.unpack(bytes, bounds[2 * i], bounds[2 * i + 1]);
  }

  private unpack(bytes: Buffer, start: number, end: number): void {
    let keyStart = start;
    let keyEnd = find(bytes, start, end, END_OF_RANK);
    let at = find(bytes, keyEnd + 1, end, END_OF_RANK) + 1;
    if (bytes[at] === HEX_FOLLOWS) return this.unpackHex(bytes.toString('latin1', at + 1, end));
    if (bytes[at] === KEY_FOLLOWS) {
      keyStart = at + 1;
      at = keyEnd = find(bytes, keyStart, end, CR);
    }
    this.noteKey(bytes, keyStart, keyEnd);
    while (at < end) {
      const valueStart = at + 1;
      at = find(bytes, valueStart, end, CR);
      this.pairs.add(bytes, keyStart, keyEnd, valueStart, at);
      this.records++;
    }
  }

  private unpackHex(text: string): void {
    const [pair, keyEnd] = [Buffer.from(text.replace('\r', ''), 'hex'), text.indexOf('\r') / 2];
    this.noteKey(pair, 0, keyEnd);
    this.pairs.add(pair, 0, keyEnd, keyEnd, pair.length);
    this.records++;
  }

  private noteKey(bytes: Buffer, start: number, end: number): void {
    if (!this.isNewKey(bytes, start, end)) return;
    this.groups++;
    this.onGroup(bytes, start, end);
  }

  private isNewKey(bytes: Buffer, start: number, end: number): boolean {
    const length = end - start;
    if (length > this.lastKey.length) this.lastKey = Buffer.alloc(2 * length);
    const { lastKey } = this;
    let differs = length !== this.lastKeyLength;
    for (let i = 0; i < length; i++) {
      if (lastKey[i] !== bytes[start + i]) differs = true;
      lastKey[i] = bytes[start + i];
    }
    this.lastKeyLength = length;
    return differs;
  }
}

// Fields are mostly a few bytes long, too short to pay for a call to indexOf.
function find(bytes: Buffer, start: number, end: number, byte: number): number {
  let at = start;
  while (at < end && bytes[at] !== byte) at++;
  return at;
}
