import { decode, detectEncoding, markedEncoding, narrowed } from '../bytes/encoding.ts';
import { type Opener, readHead } from '../bytes/rereading.ts';
import { chunkSource } from '../bytes/sources.ts';
import { chooseNotation } from '../cells/notation.ts';
import { type Content, HEAD_SIZE, type SniffRequest } from '../format.ts';
import type { Dialect, TextLayout } from '../layout.ts';
import { filledWidth } from '../rows/csv.ts';
import { type Framing, recordsOf, type TextRecord } from '../rows/records.ts';
import { chooseDelimiter } from './delimiter.ts';
import { refuseForeign, refuseForeignText } from './foreign.ts';
import { chooseQuoting } from './quoting.ts';
import { chooseShape } from './shape.ts';

const SAMPLE_ROWS = 100;
const FEWEST_SAMPLE_ROWS = 5;

/** Decides a text file's layout a step at a time, each from the head of the file where that is enough. */
export async function sniffText(raw: Content, request: SniffRequest): Promise<TextLayout> {
  const { name, overrides } = request;
  const { compression } = raw;
  refuseForeign(raw.head, name);
  // A byte-order mark is never wrong, so one --encoding serves a run of mixed files.
  const encoding = markedEncoding(raw.head) ?? overrides.encoding ?? detectEncoding(raw.head, name);
  const open: Opener = () => narrowed(raw.open(), encoding, name);
  const { head } = await readHead(open, Math.min(HEAD_SIZE / 2, raw.head.length));
  const text = decode(head, 0, Math.min(head.length, HEAD_SIZE), encoding).replace(/^\ufeff/, '');
  refuseForeignText(text, name);

  const delimiter = overrides.delimiter ?? (await chooseDelimiter(text, request.selection));
  const quoting = overrides.quoting ?? (await chooseQuoting(open, { encoding, delimiter }, text, request));
  const dialect: Dialect = { encoding, delimiter, quoting };
  const records = (framing: Framing): AsyncIterable<TextRecord[]> => recordsOf(chunkSource(open()), name, framing);
  const sample = await sampleOf(records(dialect));
  const shape = chooseShape(sample, request);
  const notation = await chooseNotation(() => records({ ...dialect, ...shape }), { ...dialect, ...shape }, request);
  const spansLines = sample.some((record) => record.lines > 1);
  return { format: 'text', compression, ...dialect, ...shape, ...notation, ...(spansLines && { whole: true }) };
}

async function sampleOf(batches: AsyncIterable<TextRecord[]>): Promise<TextRecord[]> {
  const sample: TextRecord[] = [];
  let size = 0;
  for await (const records of batches) {
    for (const record of records) {
      if (filledWidth(record.cells) === 0) continue;
      sample.push(record);
      size += record.text.length;
      if (sample.length >= (size < HEAD_SIZE / 2 ? SAMPLE_ROWS : FEWEST_SAMPLE_ROWS)) return sample;
    }
  }
  return sample;
}
