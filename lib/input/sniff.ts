import { localPath } from '../storage/local.ts';
import { storageFor } from '../storage/storage-for.ts';
import { isRemote } from '../storage/storage.ts';
import type { Selection } from './dataset.ts';
import { sniffFile } from './formats.ts';
import type { Layout } from './layout.ts';
import type { InputOverrides } from './reading.ts';

/** Works out how a file is laid out, reading as little of it as will do. One that cannot be read is a `Failure`. */
export async function sniff(
  file: { path: string; name: string; size: number },
  selection: Selection,
  overrides: InputOverrides,
): Promise<Layout> {
  const path = isRemote(file.path) ? file.path : localPath(file.path);
  return sniffFile(await storageFor(path), { path, size: file.size }, { name: file.name, selection, overrides });
}
