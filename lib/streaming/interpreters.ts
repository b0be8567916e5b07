import { constants, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { foldersOnPath, isFileWith, statsOf } from '../base/files.ts';

export function isInstalled(program: string): boolean {
  return (program.includes('/') ? [''] : foldersOnPath()).some((folder) => statsOf(join(folder, program))?.isFile());
}

/** What to do about an interpreter that is not where a script says. `write` words the use of another. */
export function missingInterpreter(program: string, write: (other: string) => string): string {
  const [family, version] = partsOf(basename(program));
  const installed = foldersOnPath().flatMap((folder) =>
    namesIn(folder).filter((name) => partsOf(name)[0] === family && isFileWith(constants.X_OK, join(folder, name))),
  );
  const others = [...new Set(installed)].sort((a, b) => a.length - b.length || b.localeCompare(a));
  if (others.length === 0) return `${program} is not installed on this machine. Install it.`;
  // A script that asks for a version may not run under another major one, and a bare name can be any.
  const sharedParts = (name: string): number => {
    const at = version.findIndex((part, index) => part !== partsOf(name)[1][index]);
    return at < 0 ? version.length : at;
  };
  const [best] = others.toSorted((a, b) => sharedParts(b) - sharedParts(a));
  if (version.length === 0 || sharedParts(best) > 0) {
    return `This machine has no ${program}, but it has ${best}. Write ${write(best)}.`;
  }
  return `This machine has no ${program}, and its ${others.join(', ')} may not run a script for that version. Install ${basename(program)}.`;
}

function partsOf(name: string): [family: string, version: string[]] {
  const [version] = /[\d.]*$/.exec(name) ?? [''];
  return [name.slice(0, name.length - version.length).replace(/^nodejs$/, 'node'), version.match(/\d+/g) ?? []];
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    // The PATH often names a folder that is missing or closed.
    return [];
  }
}
