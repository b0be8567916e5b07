import { describeEncoding, keepsLines, markedEncoding, wideEncoding } from '../bytes/encoding.ts';
import { textSource } from '../bytes/sources.ts';
import type { Format } from '../format.ts';
import { CONVERTED, type JsonLayout } from '../layout.ts';
import { jsonLines, jsonSource } from './lines.ts';
import { describePath, formatPath } from './path.ts';

const RECORD = /^\s*(?:\[\s*)?\{\s*(?:"[^\n]*?"\s*:|\})|^\s*\[\s*\]\s*$/;
// A file that was cut from a larger one by size starts with the end of a record.
const AFTER_HALF_A_RECORD = /^[^\n]*\}\r?\n\{"[^"\n]*" ?:[^\n]*\}\r?\n/;

/** JSON Lines, or one array of records. */
export const json: Format<JsonLayout> = {
  recognises({ head }, _, { comment, records } = {}) {
    const encoding = markedEncoding(head) ?? wideEncoding(head) ?? 'utf-8';
    const isEnough = encoding === 'utf-8' && comment === undefined;
    let start = isEnough ? head.toString('utf8', 0, 2 ** 14) : new TextDecoder(encoding).decode(head);
    if (comment !== undefined) start = start.replace(/[^\r\n]+/g, (line) => (line.startsWith(comment) ? '' : line));
    return (
      (records !== undefined && /^\s*\[\s*\[/.test(start)) || RECORD.test(start) || AFTER_HALF_A_RECORD.test(start)
    );
  },
  sniff: async (content, request) => (await import('./sniff.ts')).sniffJson(content, request),
  describe: ({ compression, encoding, isDocument, records, comment, dateOrder }) =>
    [
      compression !== 'none' && compression,
      describeEncoding(encoding),
      isDocument ? 'JSON' : 'JSON Lines',
      records && `records at ${formatPath(records)}`,
      comment && `comments after ${comment}`,
      dateOrder && `${dateOrder} dates`,
    ]
      .filter(Boolean)
      .join(', '),
  columnsOf: ({ columns }) =>
    Object.fromEntries(Object.entries(columns).map(([field, path]) => [field, describePath(path)])),
  canCut: (layout) => layout.compression === 'none' && !layout.isDocument && keepsLines(layout.encoding),
  isLineSafe: (layout) => !layout.whole && !layout.isDocument && layout.encoding === 'utf-8',

  async *readSplit(split, reading) {
    yield* (await import('./scan.ts')).scanJson(() => textSource(split, split.layout.encoding), split, reading);
  },
  async *readStream(chunks, portion, reading) {
    yield* (await import('./scan.ts')).scanJson(
      () => jsonSource(chunks, portion.name, portion.layout),
      portion,
      reading,
    );
  },
  async *convert({ open, name, layout }) {
    for await (const lines of jsonLines(open(), name, layout)) yield Buffer.from(`${lines.join('\n')}\n`);
  },
  convertedLayout: (layout) => ({ ...layout, ...CONVERTED, format: 'json', isDocument: false, records: undefined }),
};
