import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { packageRoot } from '../base/package-root.ts';

const MOST_OUTPUT_MB = 128;
// Time for the command to stop its tasks, or to kill its job on a cluster.
const GRACE_MS = 20_000;

export interface Ending {
  stdout: Buffer;
  stderr: string;
  /** Undefined if it did not end by itself. */
  exitCode?: number;
  /** To follow "it": `exited with code 1`. */
  how: string;
}

interface Limits {
  seconds: number;
  signal: AbortSignal;
}

/** Runs the real command in `folder`, with nothing on stdin. */
export async function runMrpipe(words: string[], folder: string, { seconds, signal }: Limits): Promise<Ending> {
  signal.throwIfAborted();
  const child = spawn(process.execPath, [join(packageRoot, 'dist/mrpipe.js'), ...words], {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let stoppedBecause: string | undefined;
  const timers: NodeJS.Timeout[] = [];
  const stop = (reason: string): void => {
    if (stoppedBecause !== undefined) return;
    stoppedBecause = reason;
    child.kill('SIGTERM');
    timers.push(setTimeout(kill, GRACE_MS));
  };
  const kill = (): void => {
    child.kill('SIGKILL');
    // A process that it started may still hold these open.
    [child.stdout, child.stderr].forEach((stream) => stream.destroy());
  };
  const onAbort = (): void => stop('was interrupted');
  signal.addEventListener('abort', onAbort);
  timers.push(setTimeout(stop, seconds * 1000, `did not end within ${seconds} s (--timeout allows more)`));
  const [stdout, stderr] = [child.stdout, child.stderr].map((stream) => collect(stream, stop));

  try {
    const [code, killer] = (await once(child, 'close')) as [number | null, string | null];
    signal.throwIfAborted();
    return {
      stdout: Buffer.concat(stdout),
      stderr: Buffer.concat(stderr).toString(),
      exitCode: stoppedBecause === undefined ? (code ?? undefined) : undefined,
      how: stoppedBecause ?? (killer ? `was killed by ${killer}` : `exited with code ${code}`),
    };
  } finally {
    timers.forEach(clearTimeout);
    signal.removeEventListener('abort', onAbort);
  }
}

function collect(stream: Readable, stop: (reason: string) => void): Buffer[] {
  const chunks: Buffer[] = [];
  let size = 0;
  stream.on('data', (chunk: Buffer) => {
    size += chunk.length;
    if (size <= MOST_OUTPUT_MB * 2 ** 20) chunks.push(chunk);
    else stop(`printed more than ${MOST_OUTPUT_MB} MB, which is too much for a golden case`);
  });
  return chunks;
}
