import { temporaryCopy } from '../bytes/rereading.ts';
import type { Content, Format } from '../format.ts';
import type { ParquetLayout } from '../layout.ts';
import { textLayoutOf } from './text-form.ts';

// Parquet describes itself at its end, and a cluster's files can be read only from their start.
const LARGEST_FETCHED = 2 ** 26;
// Text may begin with these letters too, so the byte after them is checked.
// eslint-disable-next-line no-control-regex -- signatures are binary
const SIGNATURE = /^PAR1(?:[\0-\x08\x15]|$)/;

export const parquet: Format<ParquetLayout> = {
  recognises: ({ head, compression }) => compression === 'none' && SIGNATURE.test(head.toString('latin1', 0, 5)),

  async sniff(content, { name, selection, overrides }) {
    if (content.localPath === undefined && (content.size ?? 0) > LARGEST_FETCHED) {
      const columns = Object.fromEntries(selection.columns.map((column) => [column, column]));
      const { dateOrder, decimal } = overrides;
      return { format: 'parquet', compression: 'none', columns, dateOrder, decimal, unseen: true };
    }
    const { sniffParquet } = await import('./parquet.ts');
    const { path, remove } = await localFile(content);
    return sniffParquet({ path, name }, selection, overrides).finally(remove);
  },
  describe: () => 'Parquet',
  canCut: () => true,
  isLineSafe: () => false,

  async *readSplit(split, reading) {
    yield* (await import('./parquet.ts')).readParquet(split, reading);
  },

  async *convert(file, selection) {
    const { name, layout } = file;
    const { convertParquet, sniffParquet } = await import('./parquet.ts');
    const { path, remove } = await localFile(file);
    try {
      let { columns } = layout;
      if (layout.unseen) {
        const seen = await sniffParquet({ path, name }, selection, layout);
        columns = Object.fromEntries(Object.keys(columns).map((field) => [field, seen.columns[field]]));
      }
      yield* convertParquet({ path, name, layout: { ...layout, columns } }, selection);
    } finally {
      remove();
    }
  },
  convertedLayout: textLayoutOf,
};

async function localFile({ localPath, open }: Pick<Content, 'localPath' | 'open'>): ReturnType<typeof temporaryCopy> {
  return localPath === undefined ? temporaryCopy(open()) : { path: localPath, remove: () => {} };
}
