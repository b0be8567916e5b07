import { decompressed } from '../../codecs/codecs.ts';
import { decode, detectEncoding, markedEncoding, narrowed } from '../bytes/encoding.ts';
import { type Opener, readHead } from '../bytes/rereading.ts';
import { refuseForeign, refuseForeignText } from '../bytes/signature.ts';
import { chunkSource } from '../bytes/sources.ts';
import type { Compression, Dialect, TextLayout } from '../layout.ts';
import { type Framing, recordsOf, type TextRecord } from '../rows/records.ts';
import { filledWidth } from '../rows/split.ts';
import { chooseDelimiter } from './delimiter.ts';
import { chooseNotation } from './notation.ts';
import { chooseQuoting } from './quoting.ts';
import type { Question } from './sample.ts';
import { chooseShape } from './shape.ts';

export const HEAD_SIZE = 2 ** 16;
const SAMPLE_ROWS = 100;
const FEWEST_SAMPLE_ROWS = 5;

/** Decides a text file's layout a step at a time, each from the head of the file where that is enough. */
export async function sniffText(stored: Opener, compression: Compression, question: Question): Promise<TextLayout> {
  const { name, overrides } = question;
  const raw = await readHead(() => decompressed(stored(), compression, name), HEAD_SIZE);
  refuseForeign(raw.head, name);
  // A byte-order mark is never wrong, so one --encoding serves a run of mixed files.
  const encoding = markedEncoding(raw.head) ?? overrides.encoding ?? detectEncoding(raw.head, name);
  const open: Opener = () => narrowed(raw.open(), encoding, name);
  const { head } = await readHead(open, Math.min(HEAD_SIZE / 2, raw.head.length));
  const text = decode(head, 0, Math.min(head.length, HEAD_SIZE), encoding).replace(/^\ufeff/, '');
  refuseForeignText(text, name);

  const delimiter = overrides.delimiter ?? (await chooseDelimiter(text, question.selection));
  const quoting = overrides.quoting ?? (await chooseQuoting(open, { encoding, delimiter }, text, question));
  const dialect: Dialect = { encoding, delimiter, quoting };
  const records = (framing: Framing): AsyncIterable<TextRecord[]> => recordsOf(chunkSource(open()), name, framing);
  const sample = await sampleOf(records(dialect));
  const shape = chooseShape(sample, question);
  const notation = await chooseNotation(() => records({ ...dialect, ...shape }), { ...dialect, ...shape }, question);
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
