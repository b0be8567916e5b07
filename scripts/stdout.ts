import { codeOf, describeError, Failure } from '../lib/base/errors.ts';

/** Streams to stdout at its reader's pace. A reader that leaves early, as `head` does, is no failure. */
export async function writeStdout(
  chunks: AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>,
  signal?: AbortSignal,
): Promise<void> {
  // Each write's callback gets the error too.
  process.stdout.on('error', () => {});
  for await (const chunk of chunks) {
    const error = await write(chunk, signal);
    signal?.throwIfAborted();
    if (codeOf(error) === 'EPIPE') return;
    if (error) throw new Failure(`cannot write to stdout: ${describeError(error)}`);
  }
}

function write(chunk: string | Uint8Array, signal?: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => {
    signal?.addEventListener('abort', resolve, { once: true });
    process.stdout.write(chunk, (error) => {
      signal?.removeEventListener('abort', resolve);
      resolve(error);
    });
  });
}
