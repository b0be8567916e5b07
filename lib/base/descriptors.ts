import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codeOf } from './errors.ts';

const LONGEST_PAUSE_MS = 20;

/** Reads to the end. One buffer is reused, so each chunk is valid only until the next. */
export function* chunksOf(fd: number, size: number = 1 << 16, from: number | null = null): Generator<Buffer> {
  const buffer = Buffer.allocUnsafe(size);
  for (let length; (length = whenReady(() => readSync(fd, buffer, 0, size, from))) > 0;) {
    if (from !== null) from += length;
    yield buffer.subarray(0, length);
  }
}

/** As `chunksOf`. The file is open only while it is being read. */
export function* chunksOfFile(path: string, size?: number): Generator<Buffer> {
  const fd = openSync(path, 'r');
  try {
    yield* chunksOf(fd, size);
  } finally {
    closeSync(fd);
  }
}

/** Opens a file in TMPDIR that has no name, so that not even SIGKILL leaves it behind. */
export function openScratchFile(): number {
  const folder = mkdtempSync(join(tmpdir(), 'mrpipe-scratch-'));
  try {
    return openSync(join(folder, 'file'), 'wx+', 0o600);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function writeAll(fd: number, data: string | Buffer): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let done = 0; done < bytes.length;) done += whenReady(() => writeSync(fd, bytes, done));
}

/** Whoever shares a descriptor may have made it non-blocking. Node has no poll(2), so this sleeps and tries again. */
function whenReady(transfer: () => number): number {
  for (let pause = 0.1; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN' && codeOf(error) !== 'EINTR') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}
