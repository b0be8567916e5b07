import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { delimiter, dirname, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import split2 from 'split2';
import type { Command } from '../../hadoop/step.ts';
import type { Run } from '../engine.ts';
import { ProcessGroups } from '../../process/process-groups.ts';

// Time for a client to cancel its application.
const GRACE_MS = 10_000;
const FOLDER_VARIABLES = [
  'SPARK_HOME',
  'SPARK_CONF_DIR',
  'HIVE_HOME',
  'HIVE_CONF_DIR',
  'HADOOP_HOME',
  'HADOOP_CONF_DIR',
];

export interface Ending {
  exitCode: number | null;
  signal: string | null;
}

/** Runs a client in the scratch folder, where a `metastore_db` or `derby.log` does no harm. Nothing outlives it. */
export async function execute(
  [program, ...args]: Command,
  variables: Record<string, string>,
  run: Run,
  onLine: (line: string) => void,
): Promise<Ending> {
  run.signal.throwIfAborted();
  const groups = new ProcessGroups();
  const client = groups.start(program, args, {
    cwd: run.scratch,
    env: { ...clientEnvironment(), ...variables },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const stop = (): void => {
    askToStop(client);
    setTimeout(() => groups.end(client), GRACE_MS).unref();
  };
  const read = async (stream: Readable | null): Promise<void> => {
    for await (const line of (stream as Readable).pipe(split2()) as AsyncIterable<string>) onLine(line);
  };
  run.signal.addEventListener('abort', stop);
  try {
    const exited = once(client, 'exit').finally(() => groups.end(client)) as Promise<[number | null, string | null]>;
    const [[exitCode, signal]] = await Promise.all([exited, read(client.stdout), read(client.stderr)]);
    run.signal.throwIfAborted();
    return { exitCode, signal };
  } finally {
    run.signal.removeEventListener('abort', stop);
    groups.end(client);
    await groups.close();
  }
}

function askToStop({ pid }: ChildProcess): void {
  try {
    if (pid !== undefined) process.kill(-pid, 'SIGTERM');
  } catch {
    // It has ended already.
  }
}

function clientEnvironment(): NodeJS.ProcessEnv {
  const { env } = process;
  const folders = FOLDER_VARIABLES.filter((name) => env[name]).map((name) => [name, resolve(env[name] ?? '')] as const);
  // Tasks on this machine find a Node even if mrpipe was started by its path.
  return { ...env, ...Object.fromEntries(folders), PATH: [env.PATH, dirname(process.execPath)].join(delimiter) };
}
