import { localPath } from '../storage/local.ts';
import { storageFor } from '../storage/storage-for.ts';
import { isRemote } from '../storage/storage.ts';
import { readHead, temporaryCopy } from './bytes/rereading.ts';
import { containerOf } from './bytes/signature.ts';
import type { Selection } from './dataset.ts';
import { checkIngestedPart } from './ingested.ts';
import type { Layout } from './layout.ts';
import type { InputOverrides } from './reading.ts';
import { HEAD_SIZE, sniffText } from './sniffing/text.ts';

// Parquet describes itself at its end, and a cluster's files can be read only from their start.
const LARGEST_FETCHED = 2 ** 26;

/** Works out how a file is laid out, reading as little of it as will do. One that cannot be read is a `Failure`. */
export async function sniff(
  file: { path: string; name: string; size: number },
  selection: Selection,
  overrides: InputOverrides,
): Promise<Layout> {
  const storage = await storageFor(file.path);
  await checkIngestedPart(storage, file);
  const { head, open } = await readHead(() => storage.read(file.path), HEAD_SIZE);
  const container = containerOf(head);
  if (container !== 'parquet') return sniffText(open, container, { name: file.name, selection, overrides });

  const { sniffParquet } = await import('./parquet/parquet.ts');
  if (!isRemote(file.path)) return sniffParquet({ ...file, path: localPath(file.path) }, selection, overrides);
  if (file.size > LARGEST_FETCHED) {
    const columns = Object.fromEntries(selection.columns.map((name) => [name, name]));
    const { dateOrder, decimal } = overrides;
    return { format: 'parquet', compression: 'none', columns, dateOrder, decimal, unseen: true };
  }
  const copy = await temporaryCopy(open());
  return sniffParquet({ ...file, path: copy.path }, selection, overrides).finally(copy.remove);
}
