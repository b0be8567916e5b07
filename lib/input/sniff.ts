import { storageFor } from '../storage/storage-for.ts';
import { readHead } from './bytes/rereading.ts';
import { containerOf } from './bytes/signature.ts';
import type { Selection } from './dataset.ts';
import { checkIngestedPart } from './ingested.ts';
import type { Layout } from './layout.ts';
import type { InputOverrides } from './reading.ts';
import { HEAD_SIZE, sniffText } from './sniffing/text.ts';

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
  if (container === 'parquet') return (await import('./parquet/parquet.ts')).sniffParquet(file, selection);
  return sniffText(open, container, { name: file.name, selection, overrides });
}
