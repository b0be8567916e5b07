import { closeSync, openSync, readSync, rmSync } from 'node:fs';
import { writeAll } from '../base/descriptors.ts';
import { Failure } from '../base/errors.ts';
import { LF } from '../base/lines.ts';
import { type SortedRun, totalOf } from '../protocol/shuffle.ts';
import { compareLines, copyLine, lineFeedsIn, orderOf, viewOf, WORD } from './words.ts';

const CHUNK = 1 << 16;
const MOST_RUNS = 100;

/**
 * The lines of all the runs in byte order, as chunks of whole lines that are each valid until the next. Runs that are
 * too many for `memory` are first merged into longer ones, in files whose paths start with `pathPrefix`.
 */
export function* mergeRuns(runs: readonly SortedRun[], pathPrefix: string, memory: number): Generator<Buffer> {
  const waiting = runs.toSorted((a, b) => a.bytes - b.bytes);
  const made = new Set<string>();
  const remove = ({ path }: SortedRun): void => void (made.has(path) && rmSync(path));
  for (let count; (count = mergeableAtOnce(waiting, memory)) < waiting.length;) {
    // No more are merged early than it takes for the rest to fit.
    const merged = waiting.splice(0, Math.min(count, waiting.length - count + 1));
    const path = `${pathPrefix}${made.size}`;
    made.add(path);
    waiting.push(mergeIntoFile(merged, path));
    merged.forEach(remove);
  }
  yield* mergeAtOnce(waiting);
  waiting.forEach(remove);
}

function mergeableAtOnce(runs: readonly SortedRun[], memory: number): number {
  let count = 0;
  for (let used = 0; count < Math.min(runs.length, MOST_RUNS); count++) {
    used += CHUNK + runs[count].longest;
    if (used > memory && count >= 2) break;
  }
  return count;
}

function mergeIntoFile(runs: readonly SortedRun[], path: string): SortedRun {
  const fd = openSync(path, 'w');
  try {
    for (const chunk of mergeAtOnce(runs)) writeAll(fd, chunk);
  } finally {
    closeSync(fd);
  }
  return { path, start: 0, ...totalOf(runs), longest: longestOf(runs) };
}

function longestOf(runs: readonly SortedRun[]): number {
  return Math.max(0, ...runs.map(({ longest }) => longest));
}

function* mergeAtOnce(runs: readonly SortedRun[]): Generator<Buffer> {
  const readers: RunReader[] = [];
  try {
    for (const run of runs) readers.push(new RunReader(run));
    const heap = readers.filter((reader) => reader.fill());
    for (let i = heap.length >> 1; i-- > 0;) siftDown(heap, i);
    const buffer = Buffer.allocUnsafe(CHUNK + longestOf(runs) + WORD);
    const view = viewOf(buffer);
    while (heap.length > 1) yield buffer.subarray(0, takeSmallest(heap, view));
    for (const last of heap) {
      do yield last.bytes.subarray(last.at, last.end);
      while (last.fill());
    }
  } finally {
    for (const reader of readers) closeSync(reader.fd);
  }
}

/** Moves the smallest lines to `target` until it has a chunk or one run is left, and returns their size. */
function takeSmallest(heap: RunReader[], target: DataView): number {
  let length = 0;
  while (length < CHUNK && heap.length > 1) {
    const reader = heap[0];
    const size = copyLine(reader.view, reader.at, target, length);
    length += size;
    reader.at += size;
    if (reader.at < reader.end) reader.readStart();
    else if (!reader.fill()) heap[0] = heap.pop() as RunReader;
    siftDown(heap, 0);
  }
  return length;
}

function siftDown(heap: RunReader[], from: number): void {
  const moved = heap[from];
  let at = from;
  for (let child; (child = 2 * at + 1) < heap.length; at = child) {
    if (child + 1 < heap.length && isBefore(heap[child + 1], heap[child])) child++;
    if (!isBefore(heap[child], moved)) break;
    heap[at] = heap[child];
  }
  heap[at] = moved;
}

function isBefore(a: RunReader, b: RunReader): boolean {
  if (a.first !== b.first) return a.first < b.first;
  return a.second === b.second ? compareLines(a.view, a.at, b.view, b.at) < 0 : a.second < b.second;
}

/** Holds some whole lines of a run, from `at` up to `end`. */
class RunReader {
  readonly fd: number;
  readonly bytes: Buffer;
  readonly view: DataView;
  at = 0;
  end = 0;
  /** The order of the first two words of the line at `at`, which settle most comparisons. */
  first = 0;
  second = 0;
  private filled = 0;
  private done = 0;
  private readonly run: SortedRun;

  constructor(run: SortedRun) {
    this.bytes = Buffer.allocUnsafe(Math.min(run.bytes, Math.max(CHUNK, run.longest)) + WORD);
    this.view = viewOf(this.bytes);
    this.run = run;
    this.fd = openSync(run.path, 'r');
  }

  /** Replaces its lines with the next, and says whether there are any. */
  fill(): boolean {
    const { bytes, run } = this;
    let filled = bytes.copy(bytes, 0, this.end, this.filled);
    for (let wanted; (wanted = Math.min(bytes.length - WORD - filled, run.bytes - this.done)) > 0;) {
      const size = readSync(this.fd, bytes, filled, wanted, run.start + this.done);
      if (size === 0) throw damaged(run);
      filled += size;
      this.done += size;
    }
    this.at = 0;
    this.end = filled === 0 ? 0 : bytes.lastIndexOf(LF, filled - 1) + 1;
    this.filled = filled;
    if (this.end === 0 && filled > 0) throw damaged(run);
    if (filled > 0) this.readStart();
    return filled > 0;
  }

  readStart(): void {
    const word = this.view.getInt32(this.at);
    this.first = orderOf(word);
    this.second = orderOf(lineFeedsIn(word) === 0 ? this.view.getInt32(this.at + WORD) : 0);
  }
}

function damaged({ path }: SortedRun): Failure {
  return new Failure(`the shuffle's file ${path} was cut short or changed. Check that nothing else cleans TMPDIR.`);
}
