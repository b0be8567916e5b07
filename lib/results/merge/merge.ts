import { closeSync, fstatSync, openSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Failure } from '../../base/errors.ts';
import { localPath, localStorage } from '../../storage/local.ts';
import { storageFor } from '../../storage/storage-for.ts';
import { isRemote } from '../../storage/storage.ts';
import { notWhole, type Result } from '../folder.ts';
import { openScratchFile } from '../../base/descriptors.ts';
import { counted } from '../../base/numbers.ts';
import { LF } from '../../base/lines.ts';
import { Cursor, type OpenPart, lineOrder } from './cursor.ts';

const CHUNK = 1 << 17;
const ALL_BUFFERS = 16 << 20;
// Below this, a loop beats the call into `Buffer.copy`.
const SHORT_LINE = 64;

type Order = (a: Cursor, b: Cursor) => number;

/** A result as one TSV, in its order. It works on bytes, as it stands between every run and its output. */
export async function* mergeParts(result: Result): AsyncGenerator<Buffer, void> {
  const { size } = result.manifest;
  let rows = 0;
  for await (const chunk of result.parts.length === 1 ? copy(result.parts[0]) : merge(result)) {
    if (size) rows += countLines(chunk);
    yield chunk;
  }
  if (size && rows !== size.rows) throw notWhole(result.folder, counted(rows, 'row'), size.rows);
}

function countLines(chunk: Buffer): number {
  let lines = 0;
  for (let at = chunk.indexOf(LF); at >= 0; at = chunk.indexOf(LF, at + 1)) lines++;
  return lines;
}

async function* merge(result: Result): AsyncGenerator<Buffer, void> {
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

// Well under the 256 open files that macOS allows by default.
const MOST_OPEN_FILES = 128;

/** Makes every part readable at once. What it opens goes into `fds`, for `closeAll`, even if it then fails. */
async function openParts(result: Result, fds: number[]): Promise<OpenPart[]> {
  if (result.parts.length === 0) return [];
  if (isRemote(result.folder) || result.parts.length > MOST_OPEN_FILES) return spool(result, fds);
  return result.parts.map((path) => {
    const fd = openSync(localPath(path), 'r');
    fds.push(fd);
    return { fd, start: 0, end: fstatSync(fd).size };
  });
}

function closeAll(fds: readonly number[]): void {
  for (const fd of fds) closeSync(fd);
}

// The parts go end to end into one file, so that any number of them can be read at once.
async function spool({ folder, parts }: Result, fds: number[]): Promise<OpenPart[]> {
  const fd = openScratchFile();
  fds.push(fd);
  const storage = await storageFor(folder);
  const [files] = await storage.expand([folder]);
  const sizes = new Map(files.map((file) => [basename(file.path), file.size]));
  const filled = parts.filter((part) => sizes.get(basename(part)) !== 0);
  for await (const chunk of readAll(folder, filled)) writeFileSync(fd, chunk);
  let end = 0;
  const opened = filled.map((part) => ({ fd, start: end, end: (end += sizes.get(basename(part)) ?? NaN) }));
  if (end === fstatSync(fd).size) return opened;
  throw new Failure(`${folder} changed while it was being read. Try again once nothing is writing to it.`);
}

async function* readAll(folder: string, paths: string[]): AsyncGenerator<Buffer> {
  // Each call to Hadoop takes seconds, so one fetches many parts.
  if (isRemote(folder)) yield* (await import('../../storage/hadoop/storage.ts')).readInTurn(paths);
  else for (const path of paths) yield* localStorage.read(path) as AsyncIterable<Buffer>;
}
