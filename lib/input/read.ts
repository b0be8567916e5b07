import { createReadStream, statSync } from 'node:fs';
import { decompressed } from '../codecs/codecs.ts';
import { Recording, temporaryCopy } from './bytes/rereading.ts';
import { chunksOf, fileSource, localFiles } from './bytes/sources.ts';
import type { LocalSplit, Portion } from './format.ts';
import { canCut, formatOf, recognise, sniffFile } from './formats.ts';
import type { Layout } from './layout.ts';
import type { Reading, RowBatch } from './reading.ts';

/** Reads a local file, or a split of it. It is sniffed if it has no layout yet. */
export async function* readFile<Row>(
  file: LocalSplit & { layout?: Layout },
  reading: Reading<Row>,
): AsyncGenerator<RowBatch<Row>> {
  const { path, name, start = 0, length } = file;
  const stats = statSync(path);
  if (!stats.isFile()) {
    yield* readStream(createReadStream(path), name, reading);
    return;
  }
  const known = file.layout?.unseen ? undefined : file.layout;
  const layout = known ?? (await sniffFile(localFiles, { path, size: stats.size }, { name, ...reading }));
  if (canCut(layout)) {
    const extent = start === 0 && (length ?? Infinity) >= stats.size ? 'whole' : 'split';
    yield* formatOf(layout).readSplit({ ...file, layout, extent }, reading);
  } else if (start === 0) {
    // A file that cannot be cut is read whole by its first split, and the others read nothing.
    const whole = { path, name, length: length === undefined ? undefined : Math.max(length, stats.size) };
    const stored = chunksOf(() => fileSource(whole));
    yield* readContent(decompressed(stored, layout.compression, name), { name, layout, extent: 'whole' }, reading);
  }
}

/** Reads a whole stored file, of any format, from a pipe. */
export async function* readStream<Row>(
  chunks: AsyncIterable<Buffer>,
  name: string,
  reading: Reading<Row>,
): AsyncGenerator<RowBatch<Row>> {
  const recording = new Recording(chunks);
  let copy;
  try {
    const { format, content } = await recognise(() => recording.open(), name);
    if (format.readStream) {
      const layout = await format.sniff(content, { name, ...reading });
      const whole = decompressed(recording.finish(), layout.compression, name);
      yield* format.readStream(whole, { name, layout, extent: 'whole' }, reading);
    } else {
      copy = await temporaryCopy(recording.finish());
      yield* readFile({ path: copy.path, name }, reading);
    }
  } finally {
    copy?.remove();
    await recording.close();
  }
}

/** Reads the lines that a cluster delivers of a split. `start` is null where it does not say which split that is. */
export function readLines<Row>(
  chunks: AsyncIterable<Buffer>,
  { name, layout, start }: { name: string; layout: Layout; start: number | null },
  reading: Reading<Row>,
): AsyncIterable<RowBatch<Row>> {
  if ('encoding' in layout && layout.encoding.startsWith('utf-16')) throw mustBeConverted(name);
  const extent = layout.whole ? 'whole' : start === null ? 'decoded split' : 'split';
  return readContent(chunks, { name, layout, extent }, reading);
}

function readContent<Row>(
  chunks: AsyncIterable<Buffer>,
  portion: Portion,
  reading: Reading<Row>,
): AsyncIterable<RowBatch<Row>> {
  const batches = formatOf(portion.layout).readStream?.(chunks, portion, reading);
  if (!batches) throw mustBeConverted(portion.name);
  return batches;
}

function mustBeConverted(name: string): Error {
  return new Error(`${name} must be converted before it is read as lines`);
}
