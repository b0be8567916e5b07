import { createReadStream, statSync } from 'node:fs';
import { decompressed } from '../codecs/codecs.ts';
import { narrowed } from './bytes/encoding.ts';
import { readHead, Recording, temporaryCopy } from './bytes/rereading.ts';
import { containerOf, SIGNATURE_SIZE } from './bytes/signature.ts';
import { chunksOf, chunkSource, fileSource, localFiles } from './bytes/sources.ts';
import { canCut, type Layout, type TextLayout } from './layout.ts';
import type { Reading, RowBatch } from './reading.ts';
import { scanText } from './scan/scan.ts';
import { sniffFile } from './sniffing/file.ts';
import { sniffText } from './sniffing/text.ts';

interface LocalFile {
  path: string;
  name: string;
  layout?: Layout;
  start?: number;
  length?: number;
}

/** Reads a local file, or the split of it that `start` and `length` give. It is sniffed if it has no layout yet. */
export async function* readFile<Row>(file: LocalFile, reading: Reading<Row>): AsyncGenerator<RowBatch<Row>> {
  const { path, name, start = 0, length } = file;
  const stats = statSync(path);
  if (!stats.isFile()) {
    yield* readStream(createReadStream(path), name, reading);
    return;
  }
  const known = file.layout?.format === 'parquet' && file.layout.unseen ? undefined : file.layout;
  const layout = known ?? (await sniffFile(localFiles, { path, size: stats.size }, { name, ...reading }));
  if (layout.format === 'parquet') {
    yield* (await import('./parquet/parquet.ts')).readParquet({ ...file, layout }, reading);
    return;
  }
  if (canCut(layout)) {
    const extent = start === 0 && (length ?? Infinity) >= stats.size ? 'whole' : 'piece';
    yield* scanText(() => fileSource(file), { name, layout, extent }, reading);
    return;
  }
  // Of a file that cannot be cut, the first split gets it all.
  if (start > 0) return;
  const whole = { path, name, length: length === undefined ? undefined : Math.max(length, stats.size) };
  yield* readStored(
    chunksOf(() => fileSource(whole)),
    name,
    layout,
    reading,
  );
}

/** Reads a whole stored file, of any format, from a pipe. */
export async function* readStream<Row>(
  chunks: AsyncIterable<Buffer>,
  name: string,
  reading: Reading<Row>,
): AsyncGenerator<RowBatch<Row>> {
  const recording = new Recording(chunks);
  try {
    const { head, open } = await readHead(() => recording.open(), SIGNATURE_SIZE);
    const container = containerOf(head);
    if (container === 'parquet') {
      const copy = await temporaryCopy(recording.finish());
      try {
        yield* readFile({ path: copy.path, name }, reading);
        return;
      } finally {
        copy.remove();
      }
    }
    const layout = await sniffText(open, container, { name, ...reading });
    yield* readStored(recording.finish(), name, layout, reading);
  } finally {
    await recording.close();
  }
}

/** Reads the lines that a cluster delivers of some piece of a file. `start` is null where it does not say which. */
export function readLines<Row>(
  chunks: AsyncIterable<Buffer>,
  { name, layout, start }: { name: string; layout: Layout; start: number | null },
  reading: Reading<Row>,
): AsyncIterable<RowBatch<Row>> {
  if (layout.format !== 'text' || layout.encoding.startsWith('utf-16')) {
    throw new Error(`${name} must be converted before it is read as lines`);
  }
  const extent = layout.whole ? 'whole' : start === null ? 'decoded piece' : 'piece';
  return scanText(() => chunkSource(chunks), { name, layout, extent }, reading);
}

function readStored<Row>(
  chunks: AsyncIterable<Buffer>,
  name: string,
  layout: TextLayout,
  reading: Reading<Row>,
): AsyncIterable<RowBatch<Row>> {
  const content = narrowed(decompressed(chunks, layout.compression, name), layout.encoding, name);
  return scanText(() => chunkSource(content), { name, layout, extent: 'whole' }, reading);
}
