import split2 from 'split2';
import type { RowBatch, Tally } from '../input/reading.ts';
import { CR, LF, lineTooLong, LONGEST_LINE } from '../base/lines.ts';

/** Lines as Hadoop frames them: LF, CRLF and CR each end one, and a BOM at the start of a file is dropped. */
export async function* plainLines(
  chunks: AsyncIterable<Buffer>,
  { name, atFileStart }: { name: string; atFileStart: boolean },
  tally: Pick<Tally, 'lines' | 'rows'>,
): AsyncGenerator<RowBatch<string>> {
  let lines: string[] = [];
  // Gathering lines in split2's mapper spares each a trip through the stream.
  const splitter = split2(/\r\n?|\n/, (line: string) => void lines.push(line));
  const take = (): RowBatch<string> => {
    const batch = lines;
    lines = [];
    if (atFileStart && tally.lines === 0 && batch.length > 0) batch[0] = batch[0].replace(/^\uFEFF/, '');
    return {
      forEach(visit) {
        for (const line of batch) {
          tally.lines++;
          tally.rows++;
          visit(line);
        }
      },
    };
  };

  // split2 searches all of an unfinished line again with each chunk, so a long one is gathered here first.
  let unfinished: Buffer[] = [];
  let unfinishedLength = 0;
  let endedInCr = false;
  for await (const read of chunks) {
    const chunk: Buffer = endedInCr && read[0] === LF ? read.subarray(1) : read;
    endedInCr = chunk.at(-1) === CR;
    unfinished.push(Buffer.from(chunk));
    unfinishedLength += chunk.length;
    if (unfinishedLength > LONGEST_LINE) throw lineTooLong(`line ${tally.lines + 1} of ${name}`);
    if (!chunk.includes(LF) && !chunk.includes(CR)) continue;
    await new Promise((resolve) => splitter.write(Buffer.concat(unfinished), resolve));
    [unfinished, unfinishedLength] = [[], 0];
    yield take();
  }
  await new Promise<void>((resolve) => splitter.end(Buffer.concat(unfinished), resolve));
  if (atFileStart && tally.lines === 0 && lines[0] === '\uFEFF') return;
  yield take();
}
