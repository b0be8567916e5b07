import { narrowed } from '../bytes/encoding.ts';
import { chunkSource, fileSource } from '../bytes/sources.ts';
import type { Format } from '../format.ts';
import { CONVERTED, type TextLayout } from '../layout.ts';
import { fold } from '../rows/csv.ts';
import { recordsOf } from '../rows/records.ts';
import { scanText } from './scan/scan.ts';
import { sniffText } from './sniff.ts';

/** Delimited text: CSV and its relatives. */
export const text: Format<TextLayout> = {
  recognises: () => true,
  sniff: sniffText,
  describe,
  canCut: (layout) => layout.compression === 'none' && !layout.whole && !layout.encoding.startsWith('utf-16'),
  isLineSafe: (layout) => !layout.whole && layout.encoding === 'utf-8',
  readSplit: (split, reading) => scanText(() => fileSource(split), split, reading),
  readStream: (chunks, portion, reading) =>
    scanText(() => chunkSource(narrowed(chunks, portion.layout.encoding, portion.name)), portion, reading),

  // A record that took several lines is followed by blank ones, so that line numbers stay the same.
  async *convert({ open, name, layout }) {
    let pending = '';
    for await (const records of recordsOf(chunkSource(narrowed(open(), layout.encoding, name)), name, layout)) {
      for (const record of records) {
        pending += (layout.quoting === 'double' ? fold(record.text) : record.text) + '\n'.repeat(record.lines);
      }
      if (pending.length < 2 ** 16) continue;
      yield Buffer.from(pending);
      pending = '';
    }
    if (pending !== '') yield Buffer.from(pending);
  },
  convertedLayout: (layout) => ({ ...layout, ...CONVERTED }),
};

function describe(layout: TextLayout): string {
  const { titles, header, across } = layout;
  return [
    layout.compression !== 'none' && layout.compression,
    layout.encoding === 'windows-1252' ? 'Windows-1252' : layout.encoding.toUpperCase(),
    `${layout.delimiter}-separated`,
    layout.quoting === 'none' && 'no quoting',
    layout.whole && 'quoted line breaks',
    header
      ? `header${titles.length > 0 ? ` under ${titles.length} title row${titles.length > 1 ? 's' : ''}` : ''}`
      : 'no header',
    across && `wide, with ${across} along the top`,
    layout.dateOrder && `${layout.dateOrder} dates`,
    layout.decimal && `decimal ${layout.decimal}`,
  ]
    .filter(Boolean)
    .join(', ');
}
