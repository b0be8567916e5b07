import { chunksOf, writeAll } from '../base/descriptors.ts';
import { codeOf, describeError, Failure } from '../base/errors.ts';

// Scripts use their descriptors directly. A blocking write is back-pressure that works inside any loop, and unlike
// process.stdout it cannot lose its tail at exit.

export const STDIN = 0;
const STDOUT = 1;
const STDERR = 2;

/** The reader of stdout has all it wants, as `head` soon does. */
export class ReaderGone extends Error {}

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

export { chunksOf, writeAll };
