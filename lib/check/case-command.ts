import { once } from 'node:events';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { packageRoot } from '../base/package-root.ts';
import { runChild } from '../process/child.ts';
import { takesGenericValue } from '../streaming/command-line.ts';

const MOST_OUTPUT_MB = 128;
// Time for the command to stop its tasks, or to kill its job on a cluster.
const GRACE_MS = 20_000;

/** A case's words with `more` added, and whatever it writes sent to `output`, away from the case's folder. */
export function commandOf(words: readonly string[], more: readonly string[], output: string): string[] {
  const [name, ...args] = words;
  if (name === 'sandbox') return [...words];
  if (name !== 'streaming') return redirect([...words, ...more], '--output', output);
  // Hadoop takes its generic options only at the front.
  const [[ownGeneric, own], [moreGeneric, rest]] = [args, more].map(splitGeneric);
  const command = [name, ...ownGeneric, ...moreGeneric, ...own, ...rest];
  return command.includes('-output') ? redirect(command, '-output', output) : [...command, '-output', output];
}

/** Why a case cannot take these further arguments, if it cannot. */
export function reasonToSkip(words: readonly string[], more: readonly string[]): string | undefined {
  if (words[0] === 'sandbox' && more.length > 0) return `${more[0]} is not for a script in a sandbox`;
  const flag = more.find((word) => /^--[a-z]/.test(word));
  return words[0] === 'streaming' && flag ? `${flag} is not for streaming` : undefined;
}

/** Such cases get more time and run one at a time, since each starts a Java client on this machine. */
export function needsCluster(words: readonly string[]): boolean {
  return /(^| )--engine[ =](hadoop|spark|hive)( |$)/.test(words.join(' '));
}

function redirect(words: readonly string[], flag: string, output: string): string[] {
  return words.map((word, index) => {
    if (words[index - 1] === flag) return output;
    return word.startsWith(`${flag}=`) ? `${flag}=${output}` : word;
  });
}

function splitGeneric(args: readonly string[]): [string[], string[]] {
  let end = 0;
  while (end < args.length) {
    if (takesGenericValue(args[end])) end += 2;
    else if (args[end].startsWith('-D')) end++;
    else break;
  }
  return [args.slice(0, end), args.slice(end)];
}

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
  const [stdout, stderr]: Buffer[][] = [[], []];
  let stoppedBecause: string | undefined;
  const command = [process.execPath, join(packageRoot, 'dist/mrpipe.js'), ...words];
  const exit = await runChild(command, { cwd: folder, signal, graceMs: GRACE_MS }, (child, stop) => {
    const stopBecause = (reason: string): void => {
      stoppedBecause ??= reason;
      stop();
    };
    const timer = setTimeout(stopBecause, seconds * 1000, `did not end within ${seconds} s (--timeout allows more)`);
    collect(child.stdout, stdout, stopBecause);
    collect(child.stderr, stderr, stopBecause);
    // A process that left the command's group may still hold its output open.
    child.once('exit', () => setTimeout(() => child.stdio.forEach((pipe) => pipe?.destroy()), GRACE_MS).unref());
    return once(child, 'close').finally(() => clearTimeout(timer));
  });
  return {
    stdout: Buffer.concat(stdout),
    stderr: Buffer.concat(stderr).toString(),
    exitCode: stoppedBecause === undefined ? exit.exitCode : undefined,
    how: stoppedBecause ?? (exit.signal ? `was killed by ${exit.signal}` : `exited with code ${exit.exitCode}`),
  };
}

function collect(stream: Readable | null, chunks: Buffer[], stop: (reason: string) => void): void {
  let size = 0;
  stream?.on('data', (chunk: Buffer) => {
    size += chunk.length;
    if (size <= MOST_OUTPUT_MB * 2 ** 20) chunks.push(chunk);
    else stop(`printed more than ${MOST_OUTPUT_MB} MB, which is too much for a golden case`);
  });
}
