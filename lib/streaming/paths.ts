import { resolve } from 'node:path';
import { Failure } from '../base/errors.ts';
import { isRemote } from '../storage/storage.ts';

/** Hadoop's exit code for an I/O error while a job is submitted. */
export const SUBMIT_FAILED = 5;

/** A path or `file:` URI as an absolute path. Hadoop does not decode the URI. */
export function localPathOf(path: string, flag: string): string {
  if (!isRemote(path)) return resolve(path.replace(/^file:(\/\/[^/]*)?/, ''));
  throw new Failure(
    `${flag} ${path} is on a cluster, and mrpipe streaming reaches only local files. Copy it here, or run this job on Hadoop.`,
    SUBMIT_FAILED,
  );
}
