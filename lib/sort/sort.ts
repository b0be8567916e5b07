import { execFile, spawnSync } from 'node:child_process';
import { mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { Failure } from '../base/errors.ts';
import { sortMemory } from '../process/limits.ts';

/** A run of the system's `sort`, which orders whole lines by their bytes and spills to disk. */
interface Sort {
  /** The size of its buffer. 160 keeps GNU sort, with its own overhead, well under 256 MiB. */
  megabytes: number;
  /** Where it spills, if not in TMPDIR. */
  spillFolder?: string;
  /** The file that it writes, if not stdout. It may be one of `files`. */
  output?: string;
  /** What it reads, if not stdin. */
  files?: readonly string[];
}

/** Without this, `sort` follows the user's locale. */
export const BYTE_ORDER = { LC_ALL: 'C' };

/** Only options that both GNU and BSD sort have. */
export function sortArguments({ megabytes, spillFolder, output, files = [] }: Sort): string[] {
  return [
    '-S',
    `${megabytes}M`,
    ...(spillFolder ? ['-T', spillFolder] : []),
    ...(output ? ['-o', output] : []),
    ...files,
  ];
}

export function sortEnvironment(): NodeJS.ProcessEnv {
  return { PATH: process.env.PATH, ...BYTE_ORDER };
}

/** Sorts the lines of `files` into `output`, and spills beside it. */
export async function sortFiles(
  files: readonly string[],
  output: string,
  options: { cwd?: string; signal?: AbortSignal },
): Promise<void> {
  const args = sortArguments({
    megabytes: sortMemory(1, 160 << 20) >> 20,
    spillFolder: dirname(output),
    output,
    files,
  });
  await promisify(execFile)('sort', args, { ...options, env: sortEnvironment() });
}

/** A descriptor from which the lines of `input` can be read in byte order. What `sort` says goes to `log`. */
export function sortedDescriptor(input: number, log: number): number {
  const folder = mkdtempSync(join(tmpdir(), 'mrpipe-sorted-'));
  const [writing, reading] = [openSync(join(folder, 'lines'), 'w'), openSync(join(folder, 'lines'), 'r')];
  // The open file outlives its name, so nothing is left behind however this process ends.
  rmSync(folder, { recursive: true });
  const { status, signal, error } = spawnSync('sort', sortArguments({ megabytes: sortMemory(1, 128 << 20) >> 20 }), {
    stdio: [input, writing, log],
    env: { ...process.env, ...BYTE_ORDER },
  });
  if (status === 0) return reading;
  throw new Failure(
    `could not put the input in byte order: sort ended with ${error?.message ?? signal ?? `code ${status}`}. ` +
      'Check that it is installed and that TMPDIR has room.',
  );
}
