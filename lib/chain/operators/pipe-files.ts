import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { mistake } from '../graph/faults.ts';
import type { PipeNode } from '../graph/nodes.ts';

// The files of a pipe() travel inside its script, which so stays one file that runs in an empty folder.

const MOST_BYTES = 64 * 2 ** 20;

/** A file's path within the job's folder, and its bytes in base64. */
export type PackedFile = [path: string, base64: string];

/** Reads the files of a `pipe`, and all that is in those that are folders. */
export function packFiles({ files, site }: PipeNode, jobFolder: string): PackedFile[] {
  let bytes = 0;
  const pack = (path: string, shipped: string): PackedFile[] => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory())
      return readdirSync(path)
        .sort()
        .flatMap((name) => pack(join(path, name), join(shipped, name)));
    if (!stats?.isFile())
      throw mistake(
        site,
        `pipe() lists ${shipped}, but there is no file ${path}. Its \`files\` are relative to the job.`,
      );
    if ((bytes += stats.size) > MOST_BYTES) {
      throw mistake(
        site,
        `the files of pipe() are larger than ${MOST_BYTES >> 20} MiB. Install ${shipped} where the tasks run, and name it by its whole path.`,
      );
    }
    return [[shipped, readFileSync(path).toString('base64')]];
  };
  return files.flatMap((path) => pack(resolve(jobFolder, path), shippedPathOf(path)));
}

/** Writes those of the files that are `wanted`, or are in a folder that is. */
export function unpackFiles(files: readonly PackedFile[], wanted: readonly string[], folder: string): void {
  const prefixes = wanted.map((path) => join(shippedPathOf(path), '/').replace(/^\.\/$/, ''));
  for (const [path, base64] of files) {
    if (!prefixes.some((prefix) => `${path}/`.startsWith(prefix))) continue;
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    // Hadoop makes every shipped file executable.
    writeFileSync(join(folder, path), Buffer.from(base64, 'base64'), { mode: 0o755 });
  }
}

/** A file from outside the job's folder goes by its last name, as Hadoop ships it. */
function shippedPathOf(path: string): string {
  const normal = join(path, '.');
  return /^(\/|\.\.(\/|$))/.test(normal) ? normal.slice(normal.lastIndexOf('/') + 1) : normal;
}
