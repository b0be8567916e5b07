import { ByteBuilder } from '../../../protocol/byte-builder.ts';
import { CR } from '../../../protocol/records.ts';
import type { Packer } from './packer.ts';
import type { PairSink } from './pairs.ts';

const MOST_BYTES = 4 << 20;
// Of the lines that one packed line stands for.
const LONGEST_PACK = 64 << 10;
const NONE = -1;

/**
 * Gathers the values of equal keys into one packed line, newest first. Sort then has far fewer lines to order: in a
 * word count, about an eighth.
 */
export class KeyTable implements PairSink {
  private readonly packer: Packer;
  private readonly arena = new ByteBuilder();
  /** For each slot, a key's number plus one. */
  private readonly slots: Int32Array;
  /** Four numbers for each key: its hash, its start and end in the arena, and its newest value. */
  private readonly keys: Int32Array;
  /** Three for each value: its start and end, and the value before it under the same key. */
  private readonly values: Int32Array;
  private keyCount = 0;
  private valueCount = 0;
  private flushed = 0;

  /** `capacity` is in values, and a power of two. */
  constructor(packer: Packer, capacity: number) {
    this.packer = packer;
    this.slots = new Int32Array(2 * capacity);
    this.keys = new Int32Array(4 * capacity);
    this.values = new Int32Array(3 * capacity);
  }

  add(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void {
    const { arena, keys, values } = this;
    const key = this.find(bytes, keyStart, keyEnd);
    const value = 3 * this.valueCount++;
    values[value] = arena.length;
    arena.add(bytes, valueStart, valueEnd);
    values[value + 1] = arena.length;
    values[value + 2] = keys[key + 3];
    keys[key + 3] = value;
    if (value + 3 === values.length || arena.length > MOST_BYTES) this.end();
  }

  end(): void {
    for (let key = 0; key < 4 * this.keyCount; key += 4) this.pack(key);
    this.packer.end();
    this.flushed += this.valueCount;
    this.keyCount = this.valueCount = this.arena.length = 0;
    this.slots.fill(0);
  }

  private find(bytes: Buffer, start: number, end: number): number {
    const { arena, keys, slots } = this;
    let hash = 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193) + 1;
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
    let slot = (hash >>> 8) & (slots.length - 1);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const key = 4 * (slots[slot] - 1);
      if (keys[key] !== hash || keys[key + 2] - keys[key + 1] !== end - start) continue;
      const known = arena.bytes;
      let at = start;
      for (let other = keys[key + 1]; at < end && bytes[at] === known[other]; other++) at++;
      if (at === end) return key;
    }
    const key = 4 * this.keyCount++;
    slots[slot] = this.keyCount;
    keys[key] = hash;
    keys[key + 1] = arena.length;
    arena.add(bytes, start, end);
    keys[key + 2] = arena.length;
    keys[key + 3] = NONE;
    return key;
  }

  private pack(key: number): void {
    const { keys, values, packer } = this;
    const { bytes } = this.arena;
    const keyStart = keys[key + 1];
    const keyEnd = keys[key + 2];
    for (let value = keys[key + 3]; value !== NONE;) {
      const out = packer.startLine(this.flushed + value / 3, bytes, keyStart, keyEnd, keyEnd);
      const before = out.length;
      for (let size = 0; value !== NONE && size < LONGEST_PACK; value = values[value + 2]) {
        if (size > 0) out.addByte(CR);
        out.add(bytes, values[value], values[value + 1]);
        size += keyEnd - keyStart + values[value + 1] - values[value] + 2;
      }
      packer.endLine(out, out.length - before + keyEnd - keyStart);
    }
  }
}
