import { chooseEncoding, decode, narrowed } from '../bytes/encoding.ts';
import { type Opener, readHead } from '../bytes/rereading.ts';
import { chunkSource } from '../bytes/sources.ts';
import { chooseNotation } from '../cells/notation.ts';
import { type Content, HEAD_SIZE, type SniffRequest } from '../format.ts';
import type { Dialect, Shape, Stack, TextLayout } from '../layout.ts';
import type { InputOverrides } from '../reading.ts';
import { filledWidth } from '../rows/csv.ts';
import { type Framing, recordsOf, type TextRecord } from '../rows/records.ts';
import { chooseDelimiter } from './delimiter.ts';
import { refuseForeign, refuseForeignText } from './foreign.ts';
import { unstacked } from './levels.ts';
import { spareCellsOf } from './positions.ts';
import { chooseQuoting } from './quoting.ts';
import { RESULT_DIALECT, resultLayout } from './result.ts';
import { chooseShape } from './shape.ts';

const SAMPLE_ROWS = 100;
const FEWEST_SAMPLE_ROWS = 5;

/** Decides a text file's layout a step at a time, each from the head of the file where that is enough. */
export async function sniffText(raw: Content, request: SniffRequest): Promise<TextLayout> {
  const { name, overrides, place } = request;
  const { compression } = raw;
  if (place?.resultColumns) {
    const rows = await sampleOf(recordsOf(chunkSource(raw.open()), name, RESULT_DIALECT));
    return resultLayout(place.resultColumns, raw.head.length === 0 ? undefined : rows, request);
  }
  refuseForeign(raw.head, name);
  const encoding = chooseEncoding(raw.head, name, overrides.encoding);
  const open: Opener = () => narrowed(raw.open(), encoding, name);
  const headUnder = async ({ comment }: InputOverrides): Promise<string> => {
    const skip = comment === undefined ? undefined : (await import('../bytes/comments.ts')).withoutComments;
    const lines: Opener = () => (skip ? skip(open(), comment as string, encoding) : open());
    const { head } = await readHead(lines, Math.min(HEAD_SIZE / 2, raw.head.length));
    return decode(head, 0, Math.min(head.length, HEAD_SIZE), encoding).replace(skip ? /^[\ufeff\r\n]+/ : /^\ufeff/, '');
  };
  const records = (framing: Framing): AsyncIterable<TextRecord[]> => recordsOf(chunkSource(open()), name, framing);

  async function cut(text: string, asked: SniffRequest): Promise<{ dialect: Dialect; sample: TextRecord[] }> {
    const { comment } = asked.overrides;
    const delimiter = asked.overrides.delimiter ?? (await chooseDelimiter(text, asked.selection));
    const unquoted = { encoding, delimiter, ...(comment !== undefined && { comment }) };
    const dialect = { ...unquoted, quoting: await chooseQuoting(open, unquoted, text, asked) };
    return { dialect, sample: await sampleOf(records(dialect)) };
  }

  const text = await headUnder(overrides);
  refuseForeignText(text, name, overrides.delimiter);
  const { dialect, sample } = await cut(text, request);
  let shape: Shape;
  try {
    shape = chooseShape(sample, request);
  } catch (error) {
    const { curedByFlags } = await import('./cures.ts');
    const sampleUnder = async (asked: SniffRequest): Promise<TextRecord[]> =>
      (await cut(await headUnder(asked.overrides), asked)).sample;
    throw (await curedByFlags(text, request, sampleUnder)) ?? error;
  }
  const spareCells = spareCellsOf(sample, shape);
  const form = { ...dialect, ...shape, ...(spareCells > 0 && { spareCells }) };
  const notation = shape.stacks
    ? await chooseNotation(
        () => firstStackOf(records(form), shape.stacks?.[0] as Stack),
        { ...form, minCells: 0, maxCells: Infinity },
        request,
      )
    : await chooseNotation(() => records(form), form, request);
  const spansLines = sample.some((record) => record.lines > 1);
  return { format: 'text', compression, ...form, ...notation, ...(spansLines && { whole: true }) };
}

async function* firstStackOf(batches: AsyncIterable<TextRecord[]>, stack: Stack): AsyncGenerator<TextRecord[]> {
  for await (const records of batches)
    yield records.map((record) => ({ ...record, cells: unstacked(record.cells, stack) }));
}

/** The first records that are not blank. */
export async function sampleOf(batches: AsyncIterable<TextRecord[]>): Promise<TextRecord[]> {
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
