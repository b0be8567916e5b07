import { Failure } from '../base/errors.ts';
import { type Compression, compressionOf, decompressed } from '../codecs/codecs.ts';
import { isRemote } from '../storage/storage.ts';
import { type Opener, readHead } from './bytes/rereading.ts';
import { loadReaders } from './cells/load.ts';
import { withPositions } from './columns/overrides.ts';
import { isLines } from './dataset.ts';
import type { Files } from './folders/files.ts';
import type { Grids } from './folders/grids.ts';
import { Places } from './folders/places.ts';
import { type Content, type Format, HEAD_SIZE, type Sniffer, type SniffRequest } from './format.ts';
import { json } from './json/format.ts';
import type { Layout, TextLayout } from './layout.ts';
import { lines } from './lines/format.ts';
import { parquet } from './parquet/format.ts';
import { sequence } from './sequence/format.ts';
import { text } from './text/format.ts';
import { zipFormats } from './zip/format.ts';

// They are asked in this order. Text comes last, as it takes any file and says what is wrong with it.
const FORMATS: { [Name in Layout['format']]: Format<Extract<Layout, { format: Name }>> } = {
  ...zipFormats({ formatOf, snifferOf }),
  ...{ sequence, lines, parquet, json, text },
};
const EFFORTS: Partial<Record<Compression | Layout['format'], number>> = {
  ...{ none: 1, bzip2: 100, xz: 50, zstd: 25 },
  ...{ parquet: 6, sequence: 8, zip: 8 },
};
const USUAL_CODEC_EFFORT = 8;

export function formatOf(layout: Layout): Format {
  return FORMATS[layout.format];
}

export const canCut = (layout: Layout): boolean => formatOf(layout).canCut(layout);
/**
 * Whether Hadoop's line reader may deliver the file. Of the codecs, only its gzip can be trusted: it passes over a
 * damaged block of bzip2 in silence, needs a native library for zstd, and reads no command-line tool's framing.
 */
export const isLineSafe = (layout: Layout): boolean =>
  ['none', 'gzip'].includes(layout.compression) && formatOf(layout).isLineSafe(layout);
/** The time that a stored byte takes to read, where a byte of plain text takes 1. */
export const effortOf = ({ format, compression }: Layout): number =>
  EFFORTS[format] ?? EFFORTS[compression] ?? USUAL_CODEC_EFFORT;
/** Whether a script that sniffs for itself must be given the file's path, as its bytes alone do not say enough. */
export const needsItsPath = (layout: Layout): boolean => layout.fromPlace === true || !formatOf(layout).readStream;
export const convertedLayout = (layout: Layout): Layout => formatOf(layout).convertedLayout(layout);
export const describeLayout = (layout: Layout): string => formatOf(layout).describe(layout);

/** For each field that a file has, where it comes from, in words. */
export function originsOf(layout: Layout): Record<string, string> {
  const constants = Object.entries(layout.constants ?? {}).map(([field, value]): [string, string] => [
    field,
    `the text ${value}`,
  ]);
  return { ...formatOf(layout).columnsOf(layout), ...Object.fromEntries(constants) };
}

/** Finds the compression and then the format of some stored bytes. */
export async function recognise(
  stored: Opener,
  { name, selection, overrides, place }: SniffRequest,
): Promise<{ format: Format; content: Content }> {
  const { head, open } = await readHead(stored, HEAD_SIZE);
  // A result may start with any text at all.
  const compression = place?.resultColumns ? 'none' : compressionOf(head, name);
  const content = { ...(await readHead(() => decompressed(open(), compression, name), HEAD_SIZE)), compression };
  const candidates: Format[] = place?.resultColumns ? [isLines(selection) ? lines : text] : Object.values(FORMATS);
  return { format: candidates.find((format) => format.recognises(content, selection, overrides)) ?? text, content };
}

/** The layout of some content, with what the user's flags add to any format's. */
export async function layoutOf(format: Format, content: Content, request: SniffRequest): Promise<Layout> {
  await loadReaders(request.selection.dataset.fields);
  const sniffed = await format.sniff(content, format === json ? request : withPositions(request));
  // The flag applies to every file of a run, so it is not wasted on one that is of another input.
  const { records, prefix } = request.overrides;
  const isWasted = records !== undefined && !prefix && (format === text || format === parquet);
  const layout = isWasted
    ? { ...sniffed, doubts: [...(sniffed.doubts ?? []), 'is no JSON, so --records does not apply to it.'] }
    : sniffed;
  const { null: words = [] } = request.overrides;
  return words.length > 0 ? { ...layout, null: words } : layout;
}

/** Works out the layouts of one input's files, which are in one file system. */
export function snifferOf(files: Files, request: Omit<SniffRequest, 'name'>): Sniffer {
  const places = new Places(files, request);
  const firstParts = new Map<string, Promise<TextLayout | undefined>>();
  let grids: Promise<Grids> | undefined;

  async function sniff({ path, name, size }: Parameters<Sniffer>[0], isFirstPart: boolean): Promise<Layout> {
    const { firstPartPath, ...place } = await places.of({ path, name });
    let gridHeader: string[] | undefined;
    place.noteGrid = (header) => void (gridHeader = header);
    const own = { ...request, name, place };
    const { format, content } = await recognise(() => files.read(path), own);
    if (format === text && firstPartPath !== undefined && !isFirstPart) {
      if (!firstParts.has(firstPartPath)) firstParts.set(firstPartPath, sniffFirstPart(firstPartPath));
      place.firstPart = await firstParts.get(firstPartPath);
    }
    const localPath = isRemote(path) || files.areMembers ? undefined : path;
    const layout = await layoutOf(format, { ...content, size, localPath }, own);
    if (gridHeader && !isFirstPart) {
      grids ??= import('./folders/grids.ts').then(({ Grids }) => new Grids(request));
      const open = (): AsyncIterable<Buffer> =>
        format.convert({ open: content.open, localPath, name, layout }, request.selection);
      const grid = { path, name, labels: gridHeader.slice(1), open, layout: convertedLayout(layout) as TextLayout };
      await (await grids).add(grid);
    }
    const fromPlace =
      Boolean(layout.constants ?? place.resultColumns ?? place.firstPart) ||
      ['deflate', 'lz4', 'snappy'].includes(layout.compression);
    return fromPlace ? { ...layout, fromPlace } : layout;
  }

  async function sniffFirstPart(path: string): Promise<TextLayout | undefined> {
    try {
      const layout = await sniff({ path, name: path }, true);
      return layout.format === 'text' && layout.header ? layout : undefined;
    } catch (error) {
      // It may be a folder, or a file that the run does not read. If the run does, it is refused in its turn.
      if (error instanceof Failure || (error as NodeJS.ErrnoException).syscall !== undefined) return undefined;
      throw error;
    }
  }

  return (file) => sniff(file, false);
}
