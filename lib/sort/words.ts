// Lines are read four bytes at a time, as big-endian words, whose order as unsigned numbers is that of their bytes.

/** A buffer of lines needs this many bytes after its last line feed, since a word is read whole. */
export const WORD = 4;

/** Sets the top bit of each byte of `word` that is a line feed, and no other bit. */
export function lineFeedsIn(word: number): number {
  const rest = word ^ 0x0a0a0a0a;
  return ~(((rest & 0x7f7f7f7f) + 0x7f7f7f7f) | 0 | rest | 0x7f7f7f7f);
}

/** A word with zeros from its line's end on, and with the sign bit flipped, so that it orders as a signed number. */
export function orderOf(word: number): number {
  const feeds = lineFeedsIn(word);
  return (feeds === 0 ? word : word & ~(-1 >>> Math.clz32(feeds))) ^ (1 << 31);
}

export function viewOf({ buffer, byteOffset, byteLength }: Buffer): DataView {
  return new DataView(buffer, byteOffset, byteLength);
}

/** Where the line feed of the line at `at` is. */
export function endOfLine(view: DataView, at: number): number {
  for (; ; at += WORD) {
    const feeds = lineFeedsIn(view.getInt32(at));
    if (feeds !== 0) return at + (Math.clz32(feeds) >> 3);
  }
}

/** Copies a line and its line feed, and returns their size. It may also write the three bytes after them. */
export function copyLine(source: DataView, from: number, target: DataView, to: number): number {
  for (let i = 0; ; i += WORD) {
    const word = source.getInt32(from + i);
    target.setInt32(to + i, word);
    const feeds = lineFeedsIn(word);
    if (feeds !== 0) return i + (Math.clz32(feeds) >> 3) + 1;
  }
}

/** Compares lines as `LC_ALL=C sort` does: by bytes, with a line before those that start with it. */
export function compareLines(a: DataView, i: number, b: DataView, j: number): number {
  for (; ; i += WORD, j += WORD) {
    const x = a.getInt32(i);
    const y = b.getInt32(j);
    const feeds = lineFeedsIn(x);
    if (x === y && feeds === 0) continue;
    const shift = 24 - (Math.clz32((x ^ y) | feeds) & 24);
    const p = (x >>> shift) & 0xff;
    const q = (y >>> shift) & 0xff;
    return (p === 0x0a ? -1 : p) - (q === 0x0a ? -1 : q);
  }
}
