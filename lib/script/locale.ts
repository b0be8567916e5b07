import { mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Failure } from '../base/errors.ts';

/** Whether a plain `sort` started from this environment may ignore case and punctuation, and so mix keys up. */
export function localeMayInterleave(): boolean {
  const { LC_ALL, LC_COLLATE, LANG } = process.env;
  return !/^(C|POSIX)(\.|$)/.test(LC_ALL || LC_COLLATE || LANG || 'C');
}

/** A descriptor from which stdin can be read in byte order. */
export async function sortedStdin(): Promise<number> {
  const { spawnSync } = await import('node:child_process');
  const folder = mkdtempSync(join(tmpdir(), 'mrpipe-sorted-'));
  const [writing, reading] = [openSync(join(folder, 'lines'), 'w'), openSync(join(folder, 'lines'), 'r')];
  // The open file outlives its name, so nothing is left behind however this process ends.
  rmSync(folder, { recursive: true });
  const { status, signal, error } = spawnSync('sort', ['-S', '128M'], {
    stdio: ['inherit', writing, 'inherit'],
    env: { ...process.env, LC_ALL: 'C' },
  });
  if (status === 0) return reading;
  throw new Failure(
    `could not put the input in byte order: sort ended with ${error?.message ?? signal ?? `code ${status}`}. ` +
      'Check that it is installed and that TMPDIR has room.',
  );
}
