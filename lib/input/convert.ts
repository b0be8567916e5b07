import { localPath } from '../storage/local.ts';
import { storageFor } from '../storage/storage-for.ts';
import { isRemote } from '../storage/storage.ts';
import { decompressed } from '../codecs/codecs.ts';
import { type Selection, selectionOf } from './dataset.ts';
import { formatOf } from './formats.ts';
import type { Layout } from './layout.ts';

interface SniffedFile {
  path: string;
  name: string;
  layout: Layout;
}

/** Any file as UTF-8 with a record a line, which any line reader may cut. It is read under `convertedLayout`. */
export async function* convert(
  { path, name, layout }: SniffedFile,
  input: Selection | 'lines',
): AsyncGenerator<Buffer> {
  const storage = await storageFor(path);
  const open = (): AsyncIterable<Buffer> => decompressed(storage.read(path), layout.compression, name);
  const file = { name, layout, open, localPath: isRemote(path) ? undefined : localPath(path) };
  yield* formatOf(layout).convert(file, selectionOf(input));
}

/** One line of input for mappers/input/convert, with no line end. */
export function conversionJob({ path, name, layout }: SniffedFile, selection: Selection | 'lines'): string {
  return Buffer.from(JSON.stringify({ file: { path, name, layout }, selection })).toString('base64url');
}

/** Carries out a `conversionJob`. Hadoop may put a key and a tab before it. */
export function runConversionJob(line: string): AsyncIterable<Buffer> {
  const json = Buffer.from(line.trim().replace(/^.*\t/, ''), 'base64url').toString();
  const { file, selection } = JSON.parse(json) as { file: SniffedFile; selection: Selection | 'lines' };
  return convert(file, selection);
}
