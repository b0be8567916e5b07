// The few calls of `hadoop fs` that a script makes for itself. Every script holds this file, so it uses neither the
// session nor the Docker client.
import { buffer, text } from 'node:stream/consumers';
import { Failure } from '../../base/errors.ts';
import type { Command } from '../../hadoop/step.ts';
import { fsFailure } from './fs-failure.ts';
import { hadoopBin } from './installation.ts';
import { installedClient } from './installed-client.ts';
import { literal } from './paths.ts';

/** A file's bytes. Those that the caller does not wait for are not fetched. */
export function catFile(path: string): AsyncGenerator<Buffer> {
  return outputOf(['-cat', literal(path)]);
}

export async function sizeOfFile(path: string): Promise<number> {
  const [file] = await stat(literal(path));
  if (!file) throw new Failure(`hadoop fs -stat gave no size for ${path}.`);
  return file.size;
}

/** The name and size of all that a folder holds, which must be something. */
export function sizesIn(folder: string): Promise<{ name: string; size: number }[]> {
  return stat(`${literal(folder)}/*`);
}

async function stat(glob: string): Promise<{ name: string; size: number }[]> {
  // The slash sets the answers apart from what a site's start-up scripts may print.
  const printed = (await buffer(outputOf(['-stat', '%b/%n', glob]))).toString();
  return Array.from(printed.matchAll(/^(\d+)\/(.*)$/gm), ([, size, name]) => ({ name, size: Number(size) }));
}

async function* outputOf(args: Command): AsyncGenerator<Buffer> {
  const bin = hadoopBin();
  if (!bin) {
    throw new Failure(
      "it finds no hadoop command. Add HADOOP_COMMON_HOME to the cluster's yarn.nodemanager.env-whitelist.",
    );
  }
  const command = installedClient(bin).start(['hadoop', 'fs', ...args]);
  const stderr = text(command.stderr);
  try {
    yield* command.stdout as AsyncIterable<Buffer>;
    if (!(await command.ended)) throw fsFailure(await stderr);
  } finally {
    command.stop();
  }
}
