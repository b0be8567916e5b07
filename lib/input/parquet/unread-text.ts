import type { DecodedArray } from 'hyparquet';
import { isPlainlyFilled } from '../cells/cell.ts';
import type { Decoder } from './decoders.ts';

const LENGTH_SIZE = 4;
// A page is at most 1 GB, so a place from here on is one in the dictionary.
const IN_DICTIONARY = 2 ** 31;

/**
 * Decodes a column of text that no one will read, and makes no string of it. Each value becomes a number that says
 * where it lies, so that a rejected row can still be shown. The number is negative if the cell may be empty.
 */
export class UnreadText implements Decoder {
  private dictionary: Buffer = Buffer.alloc(0);
  private page: Buffer = Buffer.alloc(0);

  decodePlain(body: Uint8Array, count: number, isDictionary: boolean): Float64Array {
    const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
    if (isDictionary) this.dictionary = bytes;
    else this.page = bytes;
    if (!(count * LENGTH_SIZE <= bytes.length)) throw new Error('a page ends early');
    const view = new DataView(body.buffer, body.byteOffset, body.length);
    const base = isDictionary ? IN_DICTIONARY : 0;
    const places = new Float64Array(count);
    for (let i = 0, end = 0; i < count; i++) {
      const start = end + LENGTH_SIZE;
      end = start + view.getUint32(end, true);
      if (end > bytes.length) throw new Error('a page ends early');
      places[i] = isPlainlyFilled(bytes, start, end) ? base + start : -(base + start);
    }
    return places;
  }

  /** The other encodings are rare, and are laid out as the plain one. */
  decode(stored: DecodedArray): Float64Array {
    const pieces = (stored as Uint8Array[]).flatMap((value) => {
      const length = Buffer.alloc(LENGTH_SIZE);
      length.writeUInt32LE(value.length);
      return [length, value];
    });
    return this.decodePlain(Buffer.concat(pieces), stored.length, false);
  }

  /** The text of a value of the latest page. */
  print(value: number): string {
    const place = Math.abs(value);
    const [bytes, start] = place < IN_DICTIONARY ? [this.page, place] : [this.dictionary, place - IN_DICTIONARY];
    return bytes.toString('utf8', start, start + bytes.readUInt32LE(start - LENGTH_SIZE));
  }
}
