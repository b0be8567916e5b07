import { createReadStream, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { decompressed } from '../codecs/codecs.ts';
import { keepsLines } from './bytes/encoding.ts';
import { Recording, temporaryCopy } from './bytes/rereading.ts';
import { chunksOf, fileSource } from './bytes/sources.ts';
import { localFiles } from './folders/files.ts';
import type { LocalSplit, Sniffer } from './format.ts';
import { canCut, formatOf, layoutOf, recognise, snifferOf } from './formats.ts';
import type { Layout } from './layout.ts';
import type { Reading, RowBatch } from './reading.ts';

/** Reads a local file, or a split of it. If it has no layout yet, `sniff` finds it, or else a sniffer of its own. */
export async function* readFile<Row>(
  file: LocalSplit & { layout?: Layout; sniff?: Sniffer },
  reading: Reading<Row>,
): AsyncGenerator<RowBatch<Row>> {
  const { path, name, start = 0, length } = file;
  const stats = statSync(path);
  if (!stats.isFile()) {
    yield* readStream(createReadStream(path), name, reading);
    return;
  }
  const layout =
    file.layout ??
    (await (file.sniff ?? snifferOf(localFiles, reading))({ path: resolve(path), name, size: stats.size }));
  const format = formatOf(layout);
  if (canCut(layout)) {
    const extent = start === 0 && (length ?? Infinity) >= stats.size ? 'whole' : 'split';
    yield* format.readSplit({ ...file, layout, extent }, reading);
    return;
  }
  // A file that cannot be cut is read whole by its first split, and the others read nothing.
  if (start > 0) return;
  const whole = { path, name, length: length === undefined ? undefined : Math.max(length, stats.size) };
  const portion = { name, layout, extent: 'whole' } as const;
  const content = (): AsyncIterable<Buffer> =>
    decompressed(
      chunksOf(() => fileSource(whole)),
      layout.compression,
      name,
    );
  yield* format.readStream?.(content(), portion, reading) ?? format.readSplit({ ...whole, ...portion }, reading);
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
    const request = { name, selection: reading.selection, overrides: reading.overrides };
    const { format, content } = await recognise(() => recording.open(), request);
    if (format.readStream) {
      const layout = await layoutOf(format, content, request);
      const whole = decompressed(recording.finish(), layout.compression, name);
      yield* format.readStream(whole, { name, layout, extent: 'whole' }, reading);
    } else {
      copy = await temporaryCopy(recording.finish());
      const layout = await layoutOf(format, { ...content, localPath: copy.path }, request);
      yield* readFile({ path: copy.path, name, layout }, reading);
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
  if ('encoding' in layout && !keepsLines(layout.encoding)) throw mustBeConverted(name);
  const extent = layout.whole ? 'whole' : start === null ? 'decoded split' : 'split';
  const batches = formatOf(layout).readStream?.(chunks, { name, layout, extent }, reading);
  if (!batches) throw mustBeConverted(name);
  return batches;
}

function mustBeConverted(name: string): Error {
  return new Error(`${name} must be converted before it is read as lines`);
}
