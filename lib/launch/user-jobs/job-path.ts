import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UsageError } from '../../base/errors.ts';

export const DEFINITION = 'job.ts';

/** Whether a word names a user's job. It is apart from the loader, which a built-in job must not wait for. */
export function isJobPath(name: string): boolean {
  return /^\.{0,2}\/|^\.\.?$/.test(name) || existsSync(join(name, DEFINITION));
}

/** The folder of the job that a user named, by the folder or by its definition. */
export function jobFolderOf(path: string): string {
  const folder = basename(path) === DEFINITION ? dirname(path) : path;
  if (existsSync(join(folder, DEFINITION))) return folder;
  const fault = existsSync(folder) ? `${folder} has no ${DEFINITION}` : `there is no folder ${folder}`;
  throw new UsageError(`${fault}. Name a job's folder, or start one with mrpipe new NAME.`);
}
