import { fstatSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { writeAll } from '../lib/base/descriptors.ts';
import { codeOf, describeError, Failure } from '../lib/base/errors.ts';

const STDOUT = 1;

/** Streams to stdout at its reader's pace. A reader that leaves early, as `head` does, is no failure. */
export async function writeStdout(
  chunks: AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>,
  signal?: AbortSignal,
): Promise<void> {
  // Each write's callback gets the error too.
  process.stdout.on('error', () => {});
  // Node's own stream for a file takes a short write, as the last free block of a disk gives, for a whole one.
  const write = fstatSync(STDOUT).isFile() ? writeToFile : writeToStream;
  for await (const chunk of chunks) {
    const error = await write(chunk, signal);
    signal?.throwIfAborted();
    if (codeOf(error) === 'EPIPE') return;
    if (error) throw new Failure(`cannot write to stdout: ${describeError(error)}`);
  }
}

async function writeToFile(chunk: string | Uint8Array): Promise<unknown> {
  try {
    writeAll(STDOUT, typeof chunk === 'string' ? chunk : Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length));
  } catch (error) {
    return error;
  }
  // A signal is noticed only between waits.
  return setImmediate();
}

function writeToStream(chunk: string | Uint8Array, signal?: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => {
    signal?.addEventListener('abort', resolve, { once: true });
    process.stdout.write(chunk, (error) => {
      signal?.removeEventListener('abort', resolve);
      resolve(error);
    });
  });
}
