import { UsageError } from '../base/errors.ts';
import { nearest } from '../base/nearest.ts';
import { storageFor } from '../storage/storage-for.ts';
import type { InputPattern } from './input-files.ts';
import type { JobHeader } from './job.ts';

/**
 * Where a job needs several inputs and is given only a folder, each takes the entry there that has its name up to the
 * first dot. Any other patterns are returned as they are.
 */
export async function withFolderShared(job: JobHeader, given: InputPattern[]): Promise<InputPattern[]> {
  const names = Object.keys(job.inputs);
  const needed = names.filter((name) => !job.optional?.includes(name));
  if (given.length !== 1 || !given[0].isUnnamed || given[0].open || needed.every((name) => name === names[0]))
    return given;
  const folder = given[0].pattern;
  const entries = (await (await storageFor(folder)).entries(folder)) ?? [];
  if (entries.length === 0) return given;
  const stemOf = (entry: string): string => entry.split('.')[0];
  return names.flatMap((dataset) => {
    const found = entries.filter((entry) => stemOf(entry) === dataset);
    if (found.length === 1) return [{ dataset, pattern: `${folder.replace(/\/+$/, '')}/${found[0]}` }];
    const cure = `name each input, as in ${dataset}=FILE.`;
    if (found.length > 1)
      throw new UsageError(`the input ${dataset} could be ${found.join(' or ')} in ${folder}. Keep one, or ${cure}`);
    if (!needed.includes(dataset)) return [];
    const spare = entries.map(stemOf).filter((stem) => stem !== '' && !names.includes(stem));
    throw new UsageError(
      `${job.name} needs ${dataset}, and ${folder} has no file or folder of that name.${nearest(dataset, spare)} ` +
        `Put one there, or ${cure}`,
    );
  });
}
