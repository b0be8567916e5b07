import { ByteBuilder } from '../../../base/byte-builder.ts';
import { CR } from '../../../base/lines.ts';
import type { Packer } from './packer.ts';
import type { PairSink } from './pairs.ts';

const MOST_BYTES = 4 << 20;
const MOST_PAIRS = 1 << 22;
// The most bytes of plain lines that one packed line stands for.
const LONGEST_PACK = 64 << 10;
const NONE = -1;

// A key's slot starts with its last 12 bytes, and holds its newest value if that has at most 3. So a short pair that
// repeats touches one cache line, which took a third off the time for each word of a word count.
const KEY_LENGTH = 3;
const KEY_START = 4;
const NEWEST_RUN = 5;
const NEWEST_VALUE = 6;
/** How often the newest value repeats. It is 0 in an empty slot. */
const NEWEST_REPEATS = 7;
const SLOT_SIZE = 8;

// A run of equal values under one key starts with where the value starts in the arena.
const VALUE_END = 1;
const OLDER_RUN = 2;
const OLDER_REPEATS = 3;
const RUN_SIZE = 4;

/** Gathers the values of equal keys into one packed line, newest first, so that sort has far fewer lines to order. */
export class KeyTable implements PairSink {
  private readonly packer: Packer;
  private readonly arena = new ByteBuilder();
  private readonly slots: Int32Array;
  private readonly runs: Int32Array;
  private readonly usedSlots: number[] = [];
  private usedRuns = 0;
  private pairs = 0;
  private flushed = 0;

  /** `capacity` is in runs, and a power of two. */
  constructor(packer: Packer, capacity: number) {
    this.packer = packer;
    this.slots = new Int32Array(2 * SLOT_SIZE * capacity);
    this.runs = new Int32Array(RUN_SIZE * capacity);
  }

  add(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void {
    const { slots, runs, arena } = this;
    const slot = this.slotOf(bytes, keyStart, keyEnd);
    let value = valueEnd - valueStart <= 3 ? 1 : 0;
    for (let at = valueStart; value > 0 && at < valueEnd; at++) value = (value << 8) | bytes[at];
    if (value === 0 || value !== slots[slot + NEWEST_VALUE]) {
      const run = this.usedRuns;
      this.usedRuns += RUN_SIZE;
      runs[run] = arena.length;
      arena.add(bytes, valueStart, valueEnd);
      runs[run + VALUE_END] = arena.length;
      runs[run + OLDER_RUN] = slots[slot + NEWEST_RUN];
      runs[run + OLDER_REPEATS] = slots[slot + NEWEST_REPEATS];
      slots[slot + NEWEST_RUN] = run;
      slots[slot + NEWEST_VALUE] = value;
      slots[slot + NEWEST_REPEATS] = 0;
    }
    slots[slot + NEWEST_REPEATS]++;
    if (++this.pairs === MOST_PAIRS || this.usedRuns === runs.length || arena.length > MOST_BYTES) this.end();
  }

  end(): void {
    for (const slot of this.usedSlots) this.pack(slot);
    this.packer.end();
    this.flushed += this.pairs;
    this.usedSlots.length = this.usedRuns = this.pairs = this.arena.length = 0;
  }

  private slotOf(bytes: Buffer, start: number, end: number): number {
    const { slots, arena } = this;
    const length = end - start;
    let hash = 0;
    let first = 0;
    let second = 0;
    let third = 0;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      hash = (Math.imul(hash, 0x01000193) + byte + 1) | 0;
      first = (first << 8) | (second >>> 24);
      second = (second << 8) | (third >>> 24);
      third = (third << 8) | byte;
    }
    const mask = slots.length - SLOT_SIZE;
    let slot = (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) >>> 8) & mask;
    for (; slots[slot + NEWEST_REPEATS] !== 0; slot = (slot + SLOT_SIZE) & mask) {
      const differs = (slots[slot] ^ first) | (slots[slot + 1] ^ second) | (slots[slot + 2] ^ third);
      if (differs !== 0 || slots[slot + KEY_LENGTH] !== length) continue;
      let left = length - 12;
      while (left > 0 && arena.bytes[slots[slot + KEY_START] + left - 1] === bytes[start + left - 1]) left--;
      if (left <= 0) return slot;
    }
    slots[slot] = first;
    slots[slot + 1] = second;
    slots[slot + 2] = third;
    slots[slot + KEY_LENGTH] = length;
    slots[slot + KEY_START] = arena.length;
    slots[slot + NEWEST_RUN] = NONE;
    slots[slot + NEWEST_VALUE] = 0;
    arena.add(bytes, start, end);
    this.usedSlots.push(slot);
    return slot;
  }

  private pack(slot: number): void {
    const { slots, runs, packer } = this;
    const { bytes } = this.arena;
    const keyStart = slots[slot + KEY_START];
    const keyLength = slots[slot + KEY_LENGTH];
    let run = slots[slot + NEWEST_RUN];
    let repeats = slots[slot + NEWEST_REPEATS];
    slots[slot + NEWEST_REPEATS] = 0;
    // Only the order of one key's lines matters, and it has no more lines than the table has pairs.
    for (let index = this.flushed + this.pairs - 1; run !== NONE; index--) {
      const out = packer.startLine(index, bytes, keyStart, keyStart + keyLength, keyStart + keyLength);
      const before = out.length;
      for (let size = 0; run !== NONE && size < LONGEST_PACK;) {
        if (size > 0) out.addByte(CR);
        out.add(bytes, runs[run], runs[run + VALUE_END]);
        size += keyLength + runs[run + VALUE_END] - runs[run] + 2;
        if (--repeats > 0) continue;
        repeats = runs[run + OLDER_REPEATS];
        run = runs[run + OLDER_RUN];
      }
      packer.endLine(out, out.length - before + keyLength);
    }
  }
}
