import { localPath } from '../storage/local.ts';
import { storageFor } from '../storage/storage-for.ts';
import { isRemote } from '../storage/storage.ts';
import { decompressed } from '../codecs/codecs.ts';
import { narrowed } from './bytes/encoding.ts';
import { temporaryCopy } from './bytes/rereading.ts';
import { chunkSource } from './bytes/sources.ts';
import type { Selection } from './dataset.ts';
import type { Layout, ParquetLayout } from './layout.ts';
import { fold } from './rows/format.ts';
import { recordsOf } from './rows/records.ts';

interface SniffedFile {
  path: string;
  name: string;
  layout: Layout;
}

/**
 * Any file as UTF-8 with a record a line, which any line reader may cut. Under `convertedLayout` it gives the same
 * rows and rejects. A record that took several lines is followed by blank ones, so line numbers stay too.
 */
export async function* convert({ path, name, layout }: SniffedFile, selection: Selection): AsyncGenerator<Buffer> {
  if (layout.format === 'parquet') {
    yield* fromParquet(path, name, layout, selection);
    return;
  }
  const storage = await storageFor(path);
  const content = narrowed(decompressed(storage.read(path), layout.compression, name), layout.encoding, name);
  let pending = '';
  for await (const records of recordsOf(chunkSource(content), name, layout)) {
    for (const { text, lines } of records)
      pending += (layout.quoting === 'double' ? fold(text) : text) + '\n'.repeat(lines);
    if (pending.length < 2 ** 16) continue;
    yield Buffer.from(pending);
    pending = '';
  }
  if (pending !== '') yield Buffer.from(pending);
}

/** One line of input for mappers/input/convert, with no line end. */
export function conversionJob({ path, name, layout }: SniffedFile, selection: Selection): string {
  return Buffer.from(JSON.stringify({ file: { path, name, layout }, selection })).toString('base64url');
}

/** Carries out a `conversionJob`. Hadoop may put a key and a tab before it. */
export function runConversionJob(line: string): AsyncIterable<Buffer> {
  const json = Buffer.from(line.trim().replace(/^.*\t/, ''), 'base64url').toString();
  const { file, selection } = JSON.parse(json) as { file: SniffedFile; selection: Selection };
  return convert(file, selection);
}

async function* fromParquet(
  stored: string,
  name: string,
  layout: ParquetLayout,
  selection: Selection,
): AsyncGenerator<Buffer> {
  const { convertParquet, sniffParquet } = await import('./parquet/parquet.ts');
  const copy = isRemote(stored) ? await temporaryCopy((await storageFor(stored)).read(stored)) : undefined;
  try {
    const path = copy?.path ?? localPath(stored);
    let { columns } = layout;
    if (layout.unseen) {
      const seen = await sniffParquet({ path, name }, selection, layout);
      columns = Object.fromEntries(Object.keys(columns).map((field) => [field, seen.columns[field]]));
    }
    yield* convertParquet({ path, name, layout: { ...layout, columns } }, selection);
  } finally {
    copy?.remove();
  }
}
