import { cpSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const LEVELS_ABOVE = 4;

/**
 * Copies a case's folder into `scratch`, and gives the copy. The folders above the copy hold links to what lies beside
 * the case, so that a path such as `../../run.sh` still leads to its file.
 */
export function copyCase(folder: string, scratch: string): string {
  const lineage = [realpathSync(folder)];
  while (lineage.length <= LEVELS_ABOVE && lineage[0] !== '/') lineage.unshift(dirname(lineage[0]));
  mkdirSync(scratch, { recursive: true });
  let copy = mkdtempSync(join(scratch, 'copy-'));
  for (const next of lineage.slice(1)) {
    for (const name of namesIn(dirname(next))) {
      if (name !== basename(next)) symlinkSync(join(dirname(next), name), join(copy, name));
    }
    copy = join(copy, basename(next));
    mkdirSync(copy);
  }
  cpSync(lineage[lineage.length - 1], copy, { recursive: true });
  return copy;
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    // A folder above a project, such as /home, often may not be listed.
    return [];
  }
}
