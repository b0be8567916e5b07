import { closeSync, openSync } from 'node:fs';
import { writeAll } from '../base/descriptors.ts';
import { LF, TAB } from '../base/lines.ts';
import type { Partitioning, SortedRun } from '../protocol/shuffle.ts';
import { LineSorter } from './radix.ts';
import { copyLine, endOfLine, viewOf, WORD } from './words.ts';

const FIRST_SIZE = 1 << 18;
const WRITTEN_AT_ONCE = 1 << 18;
const FETCHED_AT_ONCE = 128;
// A line's start and partition, its entry in the sort, and the sort's spare entry.
const INDEX_BYTES = 24;

/** Gathers lines, and whenever its memory is full spills them to its file, as a sorted run for each partition. */
export class RunWriter {
  private readonly runs: SortedRun[][];
  private readonly path: string;
  private readonly partitioning: Partitioning;
  private readonly memory: number;
  private readonly sorter = new LineSorter();
  private bytes = Buffer.allocUnsafe(FIRST_SIZE);
  private length = 0;
  /** For each line, its partition and its start. */
  private index = new Int32Array(FIRST_SIZE / 16);
  private entries = new Int32Array(0);
  private count = 0;
  private longest = 0;
  private fileSize = 0;

  constructor(path: string, partitioning: Partitioning, memory: number) {
    this.runs = Array.from({ length: partitioning.reducers }, () => []);
    this.path = path;
    this.partitioning = partitioning;
    this.memory = memory;
  }

  /** Takes lines that all end in LF. */
  add(lines: Buffer): void {
    if (this.length + lines.length + this.count * INDEX_BYTES > this.memory) this.spill();
    const needed = this.length + lines.length + WORD;
    if (needed > this.bytes.length) {
      // Pages that are never written take no memory, so it grows once, to its full size.
      const larger = Buffer.allocUnsafe(Math.max(needed, this.memory + WORD));
      this.bytes.copy(larger, 0, 0, this.length);
      this.bytes = larger;
    }
    const start = this.length;
    this.length += lines.copy(this.bytes, start);
    this.indexLines(start);
  }

  /** The runs of each partition. */
  end(): SortedRun[][] {
    this.spill();
    return this.runs;
  }

  private indexLines(from: number): void {
    const { bytes, length } = this;
    const view = viewOf(bytes);
    const { reducers, keyFields, partitionFields } = this.partitioning;
    let { index, count, longest } = this;
    for (let start = from; start < length; count++) {
      let at = start;
      // This is the hash of Hadoop's partitioners, so that a key has the same reducer here as on a cluster.
      let hash = partitionFields === undefined ? 1 : 0;
      for (let fields = reducers > 1 ? (partitionFields ?? keyFields) : 0; fields > 0; at++) {
        const byte = bytes[at];
        if (byte === LF || (byte === TAB && --fields === 0)) break;
        hash = (Math.imul(hash, 31) + ((byte << 24) >> 24)) | 0;
      }
      if (2 * count === index.length) index = this.growIndex();
      index[2 * count] = (hash & 0x7fffffff) % reducers;
      index[2 * count + 1] = start;
      const next = endOfLine(view, at) + 1;
      if (next - start > longest) longest = next - start;
      start = next;
    }
    this.count = count;
    this.longest = longest;
  }

  private growIndex(): Int32Array<ArrayBuffer> {
    const larger = new Int32Array(2 * Math.max(this.index.length, Math.ceil(this.memory / INDEX_BYTES)));
    larger.set(this.index);
    return (this.index = larger);
  }

  private spill(): void {
    if (this.count === 0) return;
    const lines = viewOf(this.bytes);
    const { entries, ends } = this.partitioned();
    const buffer = Buffer.allocUnsafe(WRITTEN_AT_ONCE + this.longest + WORD);
    const fd = openSync(this.path, 'a');
    try {
      ends.forEach((to, partition) => {
        const from = partition === 0 ? 0 : ends[partition - 1];
        if (from === to) return;
        this.sorter.sort(lines, entries, from, to);
        const bytes = writeLines(fd, buffer, lines, entries.subarray(2 * from, 2 * to));
        const { path, longest, fileSize: start } = this;
        this.runs[partition].push({ path, start, records: to - from, bytes, longest });
        this.fileSize += bytes;
      });
    } finally {
      closeSync(fd);
    }
    this.length = this.count = this.longest = 0;
  }

  /** The sorter's entries, with those of each partition together. */
  private partitioned(): { entries: Int32Array; ends: Int32Array } {
    const { index, count } = this;
    const { reducers } = this.partitioning;
    if (reducers === 1) return { entries: index, ends: Int32Array.of(count) };
    if (this.entries.length < index.length) this.entries = new Int32Array(index.length);
    const { entries } = this;
    const next = new Int32Array(reducers + 1);
    for (let i = 0; i < count; i++) next[index[2 * i] + 1]++;
    for (let partition = 1; partition < reducers; partition++) next[partition] += next[partition - 1];
    for (let i = 0; i < count; i++) entries[2 * next[index[2 * i]]++ + 1] = index[2 * i + 1];
    return { entries, ends: next.subarray(0, reducers) };
  }
}

/** Brings the next lines into the cache. With no branch between its reads, the processor waits for many at once. */
function fetchLines(lines: DataView, entries: Int32Array, from: number): void {
  const until = Math.min(entries.length, from + FETCHED_AT_ONCE);
  const last = lines.byteLength - 1;
  for (let at = from; at < until; at += 2) {
    entries[at - 1] = lines.getUint8(entries[at]) | lines.getUint8(Math.min(last, entries[at] + 23));
  }
}

/** Returns how many bytes it wrote. */
function writeLines(fd: number, buffer: Buffer, lines: DataView, entries: Int32Array): number {
  const view = viewOf(buffer);
  let total = 0;
  for (let at = 1; at < entries.length;) {
    let length = 0;
    for (; at < entries.length && length < WRITTEN_AT_ONCE; at += 2) {
      if (at % FETCHED_AT_ONCE === 1) fetchLines(lines, entries, at);
      length += copyLine(lines, entries[at], view, length);
    }
    writeAll(fd, buffer.subarray(0, length));
    total += length;
  }
  return total;
}
