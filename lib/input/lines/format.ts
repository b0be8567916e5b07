import split2 from 'split2';
import { CR, LF, lineTooLong, LONGEST_LINE } from '../../base/lines.ts';
import { unescapeText } from '../../protocol/escapes.ts';
import { chooseEncoding, decode, describeEncoding, keepsLines, narrowed } from '../bytes/encoding.ts';
import { chunksOf, fileSource } from '../bytes/sources.ts';
import { isLines } from '../dataset.ts';
import type { Format } from '../format.ts';
import type { LinesLayout } from '../layout.ts';
import type { Reading, RowBatch, Tally } from '../reading.ts';
import { refuseForeign } from '../text/foreign.ts';

type Chunks = AsyncIterable<Buffer>;

export const PLAIN_LINES: LinesLayout = { format: 'lines', compression: 'none', encoding: 'utf-8' };

/** Plain lines, as Hadoop frames them: LF, CRLF and CR each end one, and a byte-order mark at the start is dropped. */
export const lines: Format<LinesLayout> = {
  recognises: (_, selection) => isLines(selection),
  sniff({ head, compression }, { name, overrides, place }) {
    if (place?.resultColumns) return Promise.resolve({ ...PLAIN_LINES, compression, isResult: true });
    refuseForeign(head, name);
    const encoding = chooseEncoding(head, name, overrides.encoding);
    return Promise.resolve({ ...PLAIN_LINES, compression, encoding, comment: overrides.comment });
  },
  describe: ({ compression, encoding, isResult }) =>
    [
      compression !== 'none' && compression,
      encoding !== 'utf-8' && describeEncoding(encoding),
      'plain lines',
      isResult && 'a result of mrpipe',
    ]
      .filter(Boolean)
      .join(', '),
  columnsOf: () => ({}),
  canCut: ({ compression, encoding }) => compression === 'none' && keepsLines(encoding),
  isLineSafe: ({ encoding }) => encoding === 'utf-8',
  readSplit: (split, reading) =>
    batchesOf(
      textOf(
        chunksOf(() => fileSource(split)),
        split,
        !split.start,
      ),
      split.layout,
      reading,
    ),
  // An engine that cuts a file has dropped the mark already.
  readStream: (chunks, portion, reading) =>
    batchesOf(textOf(chunks, portion, portion.extent === 'whole'), portion.layout, reading),
  async *convert(file) {
    for await (const bytes of textOf(file.open(), file, true)) yield Buffer.from(bytes.toString());
  },
  convertedLayout: (layout) => ({ ...layout, ...PLAIN_LINES }),
};

/** A file's text as UTF-8, in chunks of whole lines that each end in LF. A chunk is valid until the next is asked for. */
async function* textOf(
  chunks: Chunks,
  { name, layout }: { name: string; layout: LinesLayout },
  isAtStart: boolean,
): Chunks {
  let unfinished: Buffer[] = [];
  let [length, endedInCr, mayHaveMark] = [0, false, isAtStart];
  function cleaned(whole: Buffer): Buffer {
    let bytes = mayHaveMark && whole.toString('latin1', 0, 3) === '\xef\xbb\xbf' ? whole.subarray(3) : whole;
    mayHaveMark = false;
    if (layout.encoding === 'windows-1252') bytes = Buffer.from(decode(bytes, 0, bytes.length, layout.encoding));
    return bytes.includes(CR) ? Buffer.from(bytes.toString('latin1').replace(/\r\n?/g, '\n'), 'latin1') : bytes;
  }

  for await (const read of narrowed(chunks, layout.encoding, name)) {
    if (read.length === 0) continue;
    const chunk: Buffer = endedInCr && read[0] === LF ? read.subarray(1) : read;
    endedInCr = chunk.at(-1) === CR;
    const afterLf = chunk.lastIndexOf(LF) + 1;
    const end = afterLf + chunk.subarray(afterLf).lastIndexOf(CR) + 1;
    if (length + (end > 0 ? 0 : chunk.length) > LONGEST_LINE) throw lineTooLong(`a line of ${name}`);
    if (end > 0) {
      yield cleaned(Buffer.concat([...unfinished, chunk.subarray(0, end)]));
      [unfinished, length] = [[], 0];
    }
    unfinished.push(Buffer.from(chunk.subarray(end)));
    length += chunk.length - end;
  }
  const last = cleaned(Buffer.concat(unfinished));
  if (last.length > 0) yield Buffer.concat([last, Buffer.of(LF)]);
}

async function* batchesOf<Row>(
  text: Chunks,
  { isResult, comment }: LinesLayout,
  { tally }: Reading<Row>,
): AsyncGenerator<RowBatch<Row>> {
  let found: string[] = [];
  // Gathering lines in split2's mapper spares each a trip through the stream.
  const splitter = split2('\n', (line: string) => void found.push(line));
  for await (const bytes of text) {
    await new Promise((resolve) => splitter.write(bytes, resolve));
    yield new LineBatch(
      isResult ? found.map(unescapeText) : found,
      tally,
      comment,
    ) as RowBatch<unknown> as RowBatch<Row>;
    found = [];
  }
}

class LineBatch implements RowBatch<string> {
  private readonly lines: string[];
  private readonly tally: Tally;
  private readonly comment: string | undefined;

  constructor(found: string[], tally: Tally, comment: string | undefined) {
    this.comment = comment;
    this.lines = found;
    this.tally = tally;
  }

  get line(): number {
    return this.tally.lines;
  }

  forEach(visit: (line: string) => void): void {
    const { lines: found, tally, comment } = this;
    for (let i = 0; i < found.length; i++) {
      tally.lines++;
      if (comment !== undefined && found[i].startsWith(comment)) continue;
      tally.rows++;
      visit(found[i]);
    }
  }
}
