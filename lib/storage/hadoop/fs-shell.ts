import { buffer, text } from 'node:stream/consumers';
import { Failure } from '../../base/errors.ts';
import type { Command } from '../../hadoop/step.ts';
import { hadoopClient } from './client.ts';
import { fsSession, type Reply } from './session.ts';

/** `2026-01-31 12:00:00,000 INFO mapreduce.Job: …`, or with the date as Hadoop 2 writes it. */
export const LOG_LINE = /^[\d/-]{8,10} \d\d:\d\d:\d\d(?:,\d+)? (TRACE|DEBUG|INFO|WARN|ERROR|FATAL) (?:\S+: )?(.*)$/;
export const STACK_LINE = /^\s+(at [\w.$/<>@-]+\(.*\)|\.\.\. \d+ more)$/;

const MISSING = /^\w+: `.*': No such file or directory(: `.*')?$/;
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

export function fsFailure(stderr: string): Failure {
  const said =
    complaintsIn(stderr.replace(/^Usage: hadoop fs[^]*/m, ''))
      .slice(0, 5)
      .join('\n  ') || 'it gave no reason.';
  return new Failure(`hadoop fs failed: ${said}${adviceOn(said)}`);
}

/** What a Hadoop command said, less its log and its stack traces. */
function complaintsIn(stderr: string): string[] {
  return stderr.split('\n').filter((line) => line.trim() !== '' && !LOG_LINE.test(line) && !STACK_LINE.test(line));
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

function onlyMissing(stderr: string): boolean {
  // Start-up scripts and the JVM may add warnings of their own, which name no command.
  const faults = complaintsIn(stderr).filter((line) => /^-?[a-z]+: /.test(line));
  return faults.length > 0 && faults.every((line) => MISSING.test(line));
}

/** Whether Hadoop took a name with a colon, which only an object store can hold, for the start of a URI. */
export function isAboutColon(said: string): boolean {
  return /Relative path in absolute URI|Illegal character in scheme name/.test(said);
}

function adviceOn(said: string): string {
  if (isAboutColon(said))
    return '\nhadoop fs cannot reach a name with a colon. Rename it, or run Hadoop on a JDK of version 11 or later.';
  if (/Connection refused|UnknownHost|Incomplete HDFS URI/.test(said))
    return '\nCheck that the cluster is up, and that HADOOP_CONF_DIR holds its settings.';
  return /Permission denied/.test(said) ? '\nChoose an --output or a --staging folder that you may write.' : '';
}
