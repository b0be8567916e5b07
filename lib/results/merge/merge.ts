import { setImmediate } from 'node:timers/promises';
import { storageFor } from '../../storage/storage-for.ts';
import type { Result } from '../folder.ts';
import { Cursor } from './cursor.ts';
import { lineOrder } from './line-order.ts';
import { closeAll, openParts } from './open-parts.ts';

const LF = 10;
const CHUNK = 1 << 17;
const ALL_BUFFERS = 16 << 20;
// Below this, a loop beats the call into `Buffer.copy`.
const SHORT_LINE = 64;

type Order = (a: Cursor, b: Cursor) => number;

/** A result as one TSV, in its order. It works on bytes, as it stands between every run and its output. */
export async function* mergeParts(result: Result): AsyncGenerator<Buffer, void> {
  if (result.parts.length === 1) return yield* copy(result.parts[0]);
  const fds: number[] = [];
  try {
    const parts = await openParts(result, fds);
    const bufferSize = Math.max(1024, Math.min(CHUNK, Math.floor(ALL_BUFFERS / parts.length)));
    const order = lineOrder(result.manifest);
    const heap = parts
      .map((part) => new Cursor(part, result.manifest.columns.length, bufferSize))
      .filter((cursor) => cursor.advance())
      .sort(order);
    while (heap.length > 0) {
      yield takeLines(heap, order);
      // The reads are synchronous, so Ctrl-C would otherwise wait for the end.
      await setImmediate();
    }
  } finally {
    closeAll(fds);
  }
}

async function* copy(path: string): AsyncGenerator<Buffer, void> {
  let lastByte: number | undefined;
  for await (const chunk of (await storageFor(path)).read(path) as AsyncIterable<Buffer>) {
    lastByte = chunk.at(-1) ?? lastByte;
    yield chunk;
  }
  if (lastByte !== undefined && lastByte !== LF) yield Buffer.of(LF);
}

function takeLines(heap: Cursor[], order: Order): Buffer {
  const chunk = Buffer.allocUnsafe(Math.max(CHUNK, heap[0].lineEnd - heap[0].starts[0]));
  let size = 0;
  while (heap.length > 0) {
    const first = heap[0];
    const { bytes, lineEnd } = first;
    const lineStart = first.starts[0];
    if (size + lineEnd - lineStart > chunk.length) break;
    if (lineEnd - lineStart > SHORT_LINE) size += bytes.copy(chunk, size, lineStart, lineEnd);
    else for (let at = lineStart; at < lineEnd; at++) chunk[size++] = bytes[at];
    if (!first.advance()) {
      heap[0] = heap[heap.length - 1];
      heap.pop();
    }
    if (heap.length > 1) sink(heap, order);
  }
  return chunk.subarray(0, size);
}

function sink(heap: Cursor[], order: Order): void {
  const sinking = heap[0];
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && order(heap[child + 1], heap[child]) < 0) child++;
    if (order(sinking, heap[child]) <= 0) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = sinking;
}
