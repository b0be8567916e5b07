import { buffer, text } from 'node:stream/consumers';
import type { Command } from '../../hadoop/step.ts';
import { hadoopClient } from './client.ts';
import { fsFailure, onlyMissing } from './fs-failure.ts';
import { fsSession, type Reply } from './session.ts';

// This is well under the lowest limit on a command line's length, which is that of macOS.
const LONGEST_COMMAND = 100_000;

interface Rules {
  signal?: AbortSignal;
  /** A path that matches nothing is then no failure. */
  mayBeMissing?: boolean;
}

/** Runs `hadoop fs` and gives its stdout. With no session each call starts a JVM, so callers pass many paths at once. */
export async function fsShell(args: Command, rules: Rules = {}): Promise<string> {
  return (await fsCall(args, rules)).stdout;
}

/** As `fsShell`, and also says whether a path matched nothing. */
export async function fsCall(
  args: Command,
  { signal, mayBeMissing }: Rules,
): Promise<{ stdout: string; isMissing: boolean }> {
  const session = await fsSession();
  const { succeeded, stdout, stderr } = await (session ? session.ask(args, signal) : inOwnJvm(args, signal));
  signal?.throwIfAborted();
  if (succeeded || (mayBeMissing && onlyMissing(stderr))) return { stdout: stdout.toString(), isMissing: !succeeded };
  throw fsFailure(stderr);
}

async function inOwnJvm(args: Command, signal: AbortSignal | undefined): Promise<Reply> {
  const command = hadoopClient().start(['hadoop', 'fs', ...args], { signal });
  const [stdout, stderr, succeeded] = await Promise.all([buffer(command.stdout), text(command.stderr), command.ended]);
  return { stdout, stderr, succeeded };
}

/** Cuts a list of paths into as few command lines as will hold it. */
export function inBatches(paths: readonly string[]): string[][] {
  const batches: string[][] = [];
  let length = Infinity;
  for (const path of paths) {
    if (length > LONGEST_COMMAND) {
      batches.push([]);
      length = 0;
    }
    batches[batches.length - 1].push(path);
    length += Buffer.byteLength(path) + 1;
  }
  return batches;
}
