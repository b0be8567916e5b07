import { Failure } from '../base/errors.ts';

/** Of the folders that `run` and `ingest` write, and of the collections that `export` makes from them. */
export const FORMAT_VERSION = 1;

// Hadoop skips names that start with an underscore, so such a folder can be the next job's input.
export const MANIFEST_FILE = '_manifest.json';
export const SUCCESS_FILE = '_SUCCESS';
/** One `Reject` a line, by file and line. Written only when there are some. */
export const REJECTS_FILE = '_rejects.jsonl';
/** One `{name, reason}` a line, by name. Written only when there are some. */
export const OMITTED_FILE = '_omitted.jsonl';

export function partName(index: number): string {
  return `part-${String(index).padStart(5, '0')}`;
}

/** Hadoop skips such a name, even where it is the very file that it was told to read. */
export function isHidden(name: string): boolean {
  return /^[._]/.test(name);
}

/** Whether a manifest's text is one of mrpipe's. One from a newer mrpipe is refused. */
export function isOwnManifest(text: string, folderName: string): boolean {
  const version = /"formatVersion"\s*:\s*(\d+)/.exec(text)?.[1];
  if (!(Number(version) > FORMAT_VERSION)) return version !== undefined;
  throw new Failure(
    `${folderName} has format version ${version}, and this mrpipe reads up to version ${FORMAT_VERSION}. Upgrade mrpipe.`,
  );
}
