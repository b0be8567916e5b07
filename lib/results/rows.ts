import { Failure } from '../base/errors.ts';
import { unescapeText } from '../protocol/escapes.ts';
import { shortened } from '../base/text.ts';
import type { Result } from './folder.ts';
import { mergeParts } from './merge/merge.ts';

const LF = 10;

/** A row's fields, unescaped. An empty one is a value that does not exist. */
export type Row = string[];

/** A result's rows in order, in batches that are never empty. Each has the manifest's number of fields. */
export async function* readRows(result: Result): AsyncGenerator<Row[]> {
  const { columns } = result.manifest;
  let rowNumber = 0;
  for await (const text of wholeLines(mergeParts(result))) {
    yield text.split('\n').map((line) => {
      const fields = line.split('\t');
      rowNumber++;
      if (fields.length === columns.length) return line.includes('\\') ? fields.map(unescapeText) : fields;
      throw new Failure(
        `row ${rowNumber} of ${result.folder} has ${fields.length} fields, and its manifest lists ${columns.length} ` +
          `columns: ${excerpt(line)}. Make the job's columns match what it writes, and run it again.`,
      );
    });
  }
}

export function excerpt(text: string): string {
  return JSON.stringify(shortened(text, 80));
}

// A batch of lines at a time, without the last LF: awaiting them one by one costs more than formatting them.
async function* wholeLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let unfinished: Buffer[] = [];
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf(LF);
    if (end !== -1) {
      yield Buffer.concat([...unfinished, chunk.subarray(0, end)]).toString();
      unfinished = [];
    }
    unfinished.push(chunk.subarray(end + 1));
  }
}
