import { readSync, writeSync } from 'node:fs';
import { codeOf, describeError, Failure } from '../base/errors.ts';

// Scripts use their descriptors directly. A blocking write is back-pressure that works inside any loop, and unlike
// process.stdout it cannot lose its tail at exit.

export const STDIN = 0;
const STDOUT = 1;
const STDERR = 2;
const LONGEST_PAUSE_MS = 20;

/** The reader of stdout has all it wants, as `head` soon does. */
export class ReaderGone extends Error {}

/** Reads to the end. One buffer is reused, so each chunk is valid only until the next. */
export function* chunksOf(fd: number, size: number = 1 << 16): Generator<Buffer> {
  const buffer = Buffer.allocUnsafe(size);
  for (let length; (length = whenReady(() => readSync(fd, buffer, 0, size, null))) > 0;) {
    yield buffer.subarray(0, length);
  }
}

export function writeStdout(data: string | Buffer): void {
  try {
    writeAll(STDOUT, data);
  } catch (error) {
    throw codeOf(error) === 'EPIPE' ? new ReaderGone() : new Failure(`cannot write to stdout: ${describeError(error)}`);
  }
}

export function writeStderr(line: string): void {
  try {
    writeAll(STDERR, `${line}\n`);
  } catch {
    // There is nowhere left to say so.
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
