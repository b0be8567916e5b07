import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Failure, UsageError } from '../base/errors.ts';
import { compareText } from '../base/text.ts';
import { CASE_FILES } from './golden-case.ts';

/** The folders under `roots` that hold any file of a case, so that a half-made one is found and can be refused. */
export function findCases(roots: readonly string[]): string[] {
  const seen = new Set<string>();
  return roots.flatMap((root) => {
    if (!kindOf(root)?.isDirectory()) throw new UsageError(`${root} is not a folder. Name a folder of golden cases.`);
    const found = [...casesUnder(join(root, '.').replace(/(?<=.)\/$/, ''), new Set())];
    if (found.length === 0) {
      throw new Failure(`there is no golden case in ${root}. A case is a folder with the files cmd and expected.tsv.`);
    }
    // One root may lie within another.
    const fresh = found.filter((folder) => !seen.has(realpathSync(folder)));
    for (const folder of fresh) seen.add(realpathSync(folder));
    return fresh;
  });
}

function* casesUnder(folder: string, seen: Set<string>): Generator<string> {
  // Links may lead in a circle.
  const real = realpathSync(folder);
  if (seen.has(real)) return;
  seen.add(real);
  if (Object.values(CASE_FILES).some((name) => kindOf(join(folder, name))?.isFile())) yield folder;
  for (const name of readdirSync(folder).sort(compareText)) {
    if (name === 'node_modules' || name.startsWith('.')) continue;
    if (kindOf(join(folder, name))?.isDirectory()) yield* casesUnder(join(folder, name), seen);
  }
}

function kindOf(path: string): { isFile(): boolean; isDirectory(): boolean } | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}
