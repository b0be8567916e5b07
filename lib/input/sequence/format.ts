import { createReadStream } from 'node:fs';
import { Failure } from '../../base/errors.ts';
import type { SequenceFile } from '../../codecs/sequence/cursor.ts';
import type { Range } from '../../codecs/sequence/reader.ts';
import { isSequenceFile } from '../../codecs/sequence/signature.ts';
import { isLines } from '../dataset.ts';
import type { Format } from '../format.ts';
import type { SequenceLayout } from '../layout.ts';
import { lines, PLAIN_LINES } from '../lines/format.ts';
import type { Reading, RowBatch } from '../reading.ts';

/** A Hadoop sequence file, as the lines that `hadoop fs -text` prints of it. */
export const sequence: Format<SequenceLayout> = {
  recognises: ({ head }) => isSequenceFile(head),
  async sniff(content, { name, selection }) {
    if (!isLines(selection)) {
      throw new Failure(
        `${name} is a Hadoop SequenceFile, which only an input of lines can read. Turn it into text first (hadoop fs -text).`,
      );
    }
    // This refuses a class that cannot be read, before any task starts.
    await (await import('../../codecs/sequence/reader.ts')).headerOf({ name, open: () => content.open() });
    return { format: 'sequence', compression: content.compression };
  },
  describe: ({ compression }) => `${compression === 'none' ? '' : `${compression}, `}a sequence file, as lines`,
  columnsOf: () => ({}),
  canCut: ({ compression }) => compression === 'none',
  isLineSafe: () => false,
  readSplit({ path, name, start, length }, reading) {
    const open = (offset: number): AsyncIterable<Buffer> => createReadStream(path, { start: offset });
    return linesOf({ name, open }, { start, length }, reading);
  },
  readStream: (chunks, { name }, reading) => linesOf({ name, open: () => chunks }, {}, reading),
  convert: ({ name, open }, selection) =>
    lines.convert({ name, layout: PLAIN_LINES, open: () => textOf({ name, open: () => open() }, {}) }, selection),
  convertedLayout: (layout) => ({ ...layout, ...PLAIN_LINES }),
};

function linesOf<Row>(file: SequenceFile, range: Range, reading: Reading<Row>): AsyncIterable<RowBatch<Row>> {
  const portion = { name: file.name, layout: PLAIN_LINES, extent: range.start ? 'split' : 'whole' } as const;
  return (lines as Required<typeof lines>).readStream(textOf(file, range), portion, reading);
}

async function* textOf(file: SequenceFile, range: Range): AsyncIterable<Buffer> {
  yield* (await import('../../codecs/sequence/reader.ts')).sequenceAsText(file, range);
}
