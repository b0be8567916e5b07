import { isOwnManifest, MANIFEST_FILE } from '../protocol/folder-format.ts';
import type { Files } from './bytes/sources.ts';

const PART = /\/part-\d+\.csv$/;
let lastChecked: string | undefined;

export function partName(index: number): string {
  return `part-${String(index).padStart(5, '0')}.csv`;
}

/** Refuses a part that a newer mrpipe ingested. */
export async function checkIngestedPart(files: Files, file: { path: string; name: string }): Promise<void> {
  const folder = file.path.replace(PART, '');
  if (folder === file.path || folder === lastChecked) return;
  // One with no manifest of ours is just a folder.
  if ((await files.entries(folder))?.includes(MANIFEST_FILE)) {
    const { text } = await import('node:stream/consumers');
    isOwnManifest(await text(files.read(`${folder}/${MANIFEST_FILE}`)), file.name.replace(PART, ''));
  }
  lastChecked = folder;
}
