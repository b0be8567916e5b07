import { isRemote } from '../../storage/storage.ts';
import { readHead, temporaryCopy } from '../bytes/rereading.ts';
import { containerOf } from '../bytes/signature.ts';
import type { Files } from '../bytes/sources.ts';
import { checkIngestedPart } from '../ingested.ts';
import type { Layout } from '../layout.ts';
import type { Question } from './sample.ts';
import { HEAD_SIZE, sniffText } from './text.ts';

// Parquet describes itself at its end, and a cluster's files can be read only from their start.
const LARGEST_FETCHED = 2 ** 26;

/** `sniff`, through any `files`. */
export async function sniffFile(
  files: Files,
  { path, size }: { path: string; size: number },
  question: Question,
): Promise<Layout> {
  const { name, selection, overrides } = question;
  await checkIngestedPart(files, { path, name });
  const { head, open } = await readHead(() => files.read(path), HEAD_SIZE);
  const container = containerOf(head);
  if (container !== 'parquet') return sniffText(open, container, question);

  const { sniffParquet } = await import('../parquet/parquet.ts');
  if (!isRemote(path)) return sniffParquet({ path, name }, selection, overrides);
  if (size > LARGEST_FETCHED) {
    const columns = Object.fromEntries(selection.columns.map((column) => [column, column]));
    const { dateOrder, decimal } = overrides;
    return { format: 'parquet', compression: 'none', columns, dateOrder, decimal, unseen: true };
  }
  const copy = await temporaryCopy(open());
  return sniffParquet({ path: copy.path, name }, selection, overrides).finally(copy.remove);
}
