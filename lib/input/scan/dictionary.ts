export const MOST_ENTRIES = 2 ** 15;
export const LONGEST_ENTRY = 16;
const SLOT_BITS = 16;
// Four words of bytes, and their count.
const STRIDE = 5;

/** Numbers the distinct short cells of a column, so that each is decoded and checked once. It empties when full. */
export class Dictionary {
  private readonly slots = new Uint16Array(2 ** SLOT_BITS);
  private readonly keys = new Int32Array((MOST_ENTRIES + 1) * STRIDE);
  private count = 0;

  /** A number from 1 to `MOST_ENTRIES`. It is negated if these bytes have only now been given it. */
  find(words: DataView, start: number, length: number): number {
    const { slots, keys } = this;
    const a = wordAt(words, start, length);
    const b = wordAt(words, start + 4, length - 4);
    const c = wordAt(words, start + 8, length - 8);
    const d = wordAt(words, start + 12, length - 12);
    const mixed =
      Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c, 0xc2b2ae35) ^ Math.imul(d, 0x27d4eb2f);
    const home = Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) >>> (32 - SLOT_BITS);
    let slot = home;
    for (let id = slots[slot]; id !== 0; id = slots[(slot = (slot + 1) & (2 ** SLOT_BITS - 1))]) {
      const k = id * STRIDE;
      if (keys[k] === a && keys[k + 1] === b && keys[k + 2] === c && keys[k + 3] === d && keys[k + 4] === length)
        return id;
    }
    if (this.count === MOST_ENTRIES) {
      slots.fill(0);
      this.count = 0;
      slot = home;
    }
    const id = (slots[slot] = ++this.count);
    const k = id * STRIDE;
    keys[k] = a;
    keys[k + 1] = b;
    keys[k + 2] = c;
    keys[k + 3] = d;
    keys[k + 4] = length;
    return -id;
  }
}

export function sameBytes(words: DataView, first: number, second: number, length: number): boolean {
  for (let i = 0; i < length; i += 4) {
    if (wordAt(words, first + i, length - i) !== wordAt(words, second + i, length - i)) return false;
  }
  return true;
}

// Up to four bytes, with zeros past the cell's end.
function wordAt(words: DataView, at: number, remaining: number): number {
  if (remaining <= 0) return 0;
  const word = words.getInt32(at, true);
  return remaining >= 4 ? word : word & ((1 << (8 * remaining)) - 1);
}
