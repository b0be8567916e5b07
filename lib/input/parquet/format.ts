import { localCopy } from '../bytes/rereading.ts';
import { suppliedFields, withConstants } from '../columns/bind.ts';
import type { Format } from '../format.ts';
import { describePath } from '../json/path.ts';
import type { ParquetLayout } from '../layout.ts';
import { textLayoutOf } from './text-form.ts';

// Parquet describes itself at its end, and a cluster's files can be read only from their start.
const LARGEST_FETCHED = 2 ** 26;
// Text may begin with these letters too, so the byte after them is checked.
// eslint-disable-next-line no-control-regex -- signatures are binary
const SIGNATURE = /^PAR1(?:[\0-\x08\x15]|$)/;

export const parquet: Format<ParquetLayout> = {
  recognises: ({ head, compression }) => compression === 'none' && SIGNATURE.test(head.toString('latin1', 0, 5)),

  async sniff(content, request) {
    const { selection, overrides } = request;
    // Whether a file is a grid decides what it is converted to, so that must be known beforehand.
    if (content.localPath === undefined && (content.size ?? 0) > LARGEST_FETCHED && !selection.dataset.wide) {
      const stored = selection.columns.filter((column) => !suppliedFields(request).includes(column));
      const { dateOrder, decimal } = overrides;
      return {
        format: 'parquet',
        compression: 'none',
        dateOrder,
        decimal,
        unseen: true,
        asked: overrides,
        constants: withConstants({}, request).constants,
        columns: Object.fromEntries(stored.map((column) => [column, [column]])),
      };
    }
    const { sniffParquet } = await import('./parquet.ts');
    const { path, remove } = await localCopy(content);
    return sniffParquet(path, request).finally(remove);
  },
  describe: ({ grid }) => (grid ? `Parquet, wide, with ${grid.across} along the top` : 'Parquet'),
  columnsOf: ({ columns }) =>
    Object.fromEntries(Object.entries(columns).map(([field, path]) => [field, describePath(path)])),
  canCut: () => true,
  isLineSafe: () => false,

  async *readSplit(split, reading) {
    yield* (await import('./parquet.ts')).readParquet(split, reading);
  },

  async *convert(file, selection) {
    const { convertParquet, seenLayout } = await import('./parquet.ts');
    const { path, remove } = await localCopy(file);
    try {
      const place = { path, name: file.name };
      yield* convertParquet({ ...place, layout: await seenLayout(place, file.layout, selection) }, selection);
    } finally {
      remove();
    }
  },
  convertedLayout: textLayoutOf,
};
