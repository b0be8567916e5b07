import { describeEncoding, keepsLines, narrowed } from '../bytes/encoding.ts';
import { chunkSource, textSource } from '../bytes/sources.ts';
import type { Format } from '../format.ts';
import { CONVERTED, type TextLayout } from '../layout.ts';
import { fold } from '../rows/csv.ts';
import { recordsOf } from '../rows/records.ts';
import { scanText } from './scan/scan.ts';
import { sniffText } from './sniff.ts';

const QUOTINGS = {
  double: '',
  single: 'single quotes',
  backslash: 'backslash escapes',
  escapes: 'backslash escapes and no quoting',
  none: 'no quoting',
};

/** Delimited text: CSV and its relatives. */
export const text: Format<TextLayout> = {
  recognises: () => true,
  sniff: sniffText,
  describe,
  columnsOf: ({ columns, header, across }) =>
    Object.fromEntries(
      Object.entries(columns).map(([field, place]) => [
        field,
        across ? '' : header?.[place]?.trim() || `column ${place + 1}`,
      ]),
    ),
  canCut: (layout) => layout.compression === 'none' && !layout.whole && keepsLines(layout.encoding),
  isLineSafe: (layout) => !layout.whole && layout.encoding === 'utf-8',
  readSplit: (split, reading) => scanText(() => textSource(split, split.layout.encoding), split, reading),
  readStream: (chunks, portion, reading) =>
    scanText(() => chunkSource(narrowed(chunks, portion.layout.encoding, portion.name)), portion, reading),

  // A record that took several lines is followed by blank ones, so that line numbers stay the same.
  async *convert({ open, name, layout }) {
    let pending = '';
    for await (const records of recordsOf(chunkSource(narrowed(open(), layout.encoding, name)), name, layout)) {
      for (const record of records) {
        pending += (layout.quoting === 'none' ? record.text : fold(record.text)) + '\n'.repeat(record.lines);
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
    layout.isResult && 'a result of mrpipe',
    describeEncoding(layout.encoding),
    `${layout.delimiter}-separated`,
    QUOTINGS[layout.quoting],
    layout.comment && `comments after ${layout.comment}`,
    layout.whole && 'quoted line breaks',
    header
      ? `header${titles.length > 0 ? ` under ${titles.length} title row${titles.length > 1 ? 's' : ''}` : ''}`
      : 'no header',
    layout.stacks && `${layout.stacks.length} labels in a header of two levels`,
    across && `wide, with ${across} along the top`,
    layout.dateOrder && `${layout.dateOrder} dates`,
    layout.decimal && `decimal ${layout.decimal}`,
  ]
    .filter(Boolean)
    .join(', ');
}
