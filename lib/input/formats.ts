import { compressionOf, decompressed } from '../codecs/codecs.ts';
import { isOwnManifest, MANIFEST_FILE } from '../protocol/folder-format.ts';
import { isRemote } from '../storage/storage.ts';
import { type Opener, readHead } from './bytes/rereading.ts';
import type { Files } from './bytes/sources.ts';
import { type Content, type Format, HEAD_SIZE, type SniffRequest } from './format.ts';
import type { Layout } from './layout.ts';
import { parquet } from './parquet/format.ts';
import { text } from './text/format.ts';

// They are asked in this order. Text comes last, as it takes any file and says what is wrong with it.
const FORMATS: { [Name in Layout['format']]: Format<Extract<Layout, { format: Name }>> } = { parquet, text };

const PART = /\/part-\d+\.csv$/;
let lastChecked: string | undefined;

export const formatOf = (layout: Layout): Format => FORMATS[layout.format];
export const canCut = (layout: Layout): boolean => formatOf(layout).canCut(layout);
export const isLineSafe = (layout: Layout): boolean => formatOf(layout).isLineSafe(layout);
/** The time that a stored byte takes to read, where a byte of plain text takes 1. */
export const effortOf = (layout: Layout): number =>
  layout.format === 'parquet' ? 6 : { none: 1, gzip: 8, bzip2: 100 }[layout.compression];
/** Whether a script that sniffs for itself must be given the file's path, as its bytes alone do not say enough. */
export const needsItsPath = (layout: Layout): boolean => layout.format === 'parquet';
export const convertedLayout = (layout: Layout): Layout => formatOf(layout).convertedLayout(layout);
export const describeLayout = (layout: Layout): string => formatOf(layout).describe(layout);

/** Finds the compression and then the format of some stored bytes. */
export async function recognise(stored: Opener, name: string): Promise<{ format: Format; content: Content }> {
  const { head, open } = await readHead(stored, HEAD_SIZE);
  const compression = compressionOf(head);
  const content = { ...(await readHead(() => decompressed(open(), compression, name), HEAD_SIZE)), compression };
  return { format: Object.values<Format>(FORMATS).find((format) => format.recognises(content)) ?? text, content };
}

/** Works out the layout of a file in any file system. */
export async function sniffFile(
  files: Files,
  { path, size }: { path: string; size: number },
  request: SniffRequest,
): Promise<Layout> {
  await checkIngestedPart(files, { path, name: request.name });
  const { format, content } = await recognise(() => files.read(path), request.name);
  return format.sniff({ ...content, size, localPath: isRemote(path) ? undefined : path }, request);
}

/** Refuses a part that a newer mrpipe ingested. */
async function checkIngestedPart(files: Files, file: { path: string; name: string }): Promise<void> {
  const folder = file.path.replace(PART, '');
  if (folder === file.path || folder === lastChecked) return;
  // A folder without our manifest was not ingested, so it has no version to check.
  if ((await files.entries(folder))?.includes(MANIFEST_FILE)) {
    const consumers = await import('node:stream/consumers');
    isOwnManifest(await consumers.text(files.read(`${folder}/${MANIFEST_FILE}`)), file.name.replace(PART, ''));
  }
  lastChecked = folder;
}
