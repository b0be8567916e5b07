import { accessSync, constants, statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';

/** Finds a program as Hadoop does: in the working directory first, and then on the engine's PATH, not the script's. */
export function findProgram(name: string, cwd: string): string | undefined {
  const folders = isAbsolute(name) ? [cwd] : [cwd, ...(process.env.PATH ?? '').split(':')];
  return folders.map((folder) => resolve(cwd, folder, name)).find(isReadableFile);
}

function isReadableFile(path: string): boolean {
  try {
    accessSync(path, constants.R_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
