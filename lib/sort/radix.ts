import { compareLines, orderOf, WORD } from './words.ts';

// Up to this many lines are sorted by insertion.
const FEW = 24;
// A pass that scatters entries to more places than this allows would miss the cache at each.
const MOST_BITS = 11;

/**
 * Sorts lines by their bytes, most significant first. The next four bytes of each line are kept beside its start, so
 * that a line is fetched from memory once for every four bytes that it shares with another, and not once a comparison.
 */
export class LineSorter {
  private readonly counts = new Int32Array((1 << MOST_BITS) + 1);
  private spare = new Int32Array(0);
  /** Ranges still to be sorted, as their start, end and depth. A list, as long equal lines would overflow the stack. */
  private readonly pending: number[] = [];

  /** Sorts the entries from `from` up to `to`. Entry i has its line's start at `2 * i + 1`, and room at `2 * i`. */
  sort(lines: DataView, entries: Int32Array, from: number, to: number): void {
    if (this.spare.length < 2 * (to - from)) this.spare = new Int32Array(entries.length);
    const { pending } = this;
    this.descend(lines, entries, 2 * from, 2 * to, 0);
    while (pending.length > 0) {
      const depth = pending.pop() as number;
      const end = pending.pop() as number;
      const start = pending.pop() as number;
      if (end - start <= 2 * FEW) this.insert(lines, entries, start, end, depth);
      else this.distribute(lines, entries, start, end, depth);
    }
  }

  /** Gives each entry the order of its word at `depth`. */
  private descend(lines: DataView, entries: Int32Array, start: number, end: number, depth: number): void {
    for (let at = start; at < end; at += 2) {
      entries[at] = orderOf(lines.getInt32(entries[at + 1] + depth));
    }
    if (end - start > 2) this.pending.push(start, end, depth);
  }

  /** Goes on with entries whose words at `depth` are equal. */
  private breakTie(lines: DataView, entries: Int32Array, start: number, end: number, depth: number): void {
    if ((entries[start] & 0xff) !== 0 && end - start > 8) this.descend(lines, entries, start, end, depth + WORD);
    // A zero is the end of all these lines, unless some hold a NUL. Comparing them settles both.
    else if (end - start <= 2 * FEW) insertByLine(lines, entries, start, end, depth);
    else sortByLine(lines, entries, start, end, depth);
  }

  private insert(lines: DataView, entries: Int32Array, start: number, end: number, depth: number): void {
    for (let next = start + 2; next < end; next += 2) {
      const word = entries[next];
      const line = entries[next + 1];
      let at = next;
      for (; at > start && entries[at - 2] > word; at -= 2) {
        entries[at] = entries[at - 2];
        entries[at + 1] = entries[at - 1];
      }
      entries[at] = word;
      entries[at + 1] = line;
    }
    for (let first = start, at = start + 2; at <= end; at += 2) {
      if (at < end && entries[at] === entries[first]) continue;
      if (at - first > 2) this.breakTie(lines, entries, first, at, depth);
      first = at;
    }
  }

  /** One pass of a counting sort, on the highest bits in which the words differ. */
  private distribute(lines: DataView, entries: Int32Array, start: number, end: number, depth: number): void {
    const { counts, spare, pending } = this;
    const first = entries[start];
    let differing = 0;
    for (let at = start; at < end; at += 2) differing |= entries[at] ^ first;
    if (differing === 0) return this.breakTie(lines, entries, start, end, depth);

    const width = 32 - Math.clz32(differing);
    const bits = Math.min(width, MOST_BITS, 31 - Math.clz32(end - start));
    const shift = width - bits;
    const mask = (1 << bits) - 1;
    counts.fill(0, 0, mask + 1);
    for (let at = start; at < end; at += 2) counts[((entries[at] ^ (1 << 31)) >>> shift) & mask] += 2;
    for (let digit = 0, offset = 0; digit <= mask; digit++) {
      const count = counts[digit];
      if (count > 2) pending.push(start + offset, start + offset + count, depth);
      counts[digit] = offset;
      offset += count;
    }
    for (let at = start; at < end; at += 2) {
      const word = entries[at];
      const digit = ((word ^ (1 << 31)) >>> shift) & mask;
      const to = counts[digit];
      counts[digit] = to + 2;
      spare[to] = word;
      spare[to + 1] = entries[at + 1];
    }
    if (end - start > 256) entries.set(spare.subarray(0, end - start), start);
    else for (let at = start; at < end; at++) entries[at] = spare[at - start];
  }
}

function insertByLine(lines: DataView, entries: Int32Array, start: number, end: number, depth: number): void {
  for (let next = start + 3; next < end; next += 2) {
    const line = entries[next];
    let at = next;
    for (; at > start + 1 && compareLines(lines, entries[at - 2] + depth, lines, line + depth) > 0; at -= 2)
      entries[at] = entries[at - 2];
    entries[at] = line;
  }
}

function sortByLine(lines: DataView, entries: Int32Array, start: number, end: number, depth: number): void {
  const compare = (a: number, b: number): number => compareLines(lines, a + depth, lines, b + depth);
  let at = start + 3;
  while (at < end && compare(entries[at - 2], entries[at]) <= 0) at += 2;
  if (at >= end) return;
  const starts = Int32Array.from({ length: (end - start) / 2 }, (_, i) => entries[start + 2 * i + 1]);
  starts.sort(compare).forEach((line, i) => (entries[start + 2 * i + 1] = line));
}
