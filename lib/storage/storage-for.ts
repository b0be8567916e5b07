import { localStorage } from './local.ts';
import { isRemote, type Storage } from './storage.ts';

export async function storageFor(path: string): Promise<Storage> {
  return isRemote(path) ? (await import('./hadoop/storage.ts')).hadoopStorage() : localStorage;
}
