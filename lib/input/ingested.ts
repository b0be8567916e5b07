import { Failure } from '../protocol/errors.ts';
import type { Files } from './bytes/sources.ts';

/** The version of the folders that `mrpipe ingest` writes. */
export const INGESTED_VERSION = 1;
const MANIFEST_NAME = '_manifest.json';

const PART = /\/part-\d+\.csv$/;
let lastChecked: string | undefined;

export function partName(index: number): string {
  return `part-${String(index).padStart(5, '0')}.csv`;
}

/** Refuses a part that a newer mrpipe ingested. */
export async function checkIngestedPart(files: Files, file: { path: string; name: string }): Promise<void> {
  const folder = file.path.replace(PART, '');
  if (folder === file.path || folder === lastChecked) return;
  await checkIngestedFolder(files, folder, file.name.replace(PART, ''));
  lastChecked = folder;
}

/** Refuses a folder that a newer mrpipe wrote. One with no manifest of ours is just a folder. */
export async function checkIngestedFolder(files: Files, folder: string, name: string): Promise<void> {
  if (!(await files.entries(folder))?.includes(MANIFEST_NAME)) return;
  const { text } = await import('node:stream/consumers');
  const manifest = await text(files.read(`${folder}/${MANIFEST_NAME}`));
  const version = Number(/"formatVersion"\s*:\s*(\d+)/.exec(manifest)?.[1]);
  if (version > INGESTED_VERSION) {
    throw new Failure(
      `${name} has format version ${version}, and this mrpipe reads up to version ${INGESTED_VERSION}. Upgrade mrpipe.`,
    );
  }
}
