import { decompressed } from '../../input/bytes/decompress.ts';
import { isLineSafe } from '../../input/layout.ts';
import { isSideFile, type Plan } from '../../job/plan.ts';
import { localStorage } from '../../storage/local.ts';
import { isRemote } from '../../storage/storage.ts';
import type { Run } from '../engine.ts';

/** Reads to its end each local file that the engine itself will unzip, and so fails by name on a damaged one. */
export async function checkGzip(plan: Plan, { signal, progress }: Run): Promise<void> {
  const zipped = plan.files
    .filter((file) => !isRemote(file.path) && !isSideFile(plan, file))
    .filter(({ path, layout }) => (layout ? layout.compression === 'gzip' && isLineSafe(layout) : /\.gz$/i.test(path)));
  for (const [index, { path, name }] of zipped.entries()) {
    progress.update(`checking ${name}`, index / zipped.length);
    const chunks = decompressed(localStorage.read(path), 'gzip', name)[Symbol.asyncIterator]();
    while (!(await chunks.next()).done) signal.throwIfAborted();
  }
}
