import type { RowBatch, Tally } from '../input/reading.ts';

/** Cuts each line of a batch further, at a delimiter. The records keep the number of the line that they are on. */
export function delimitedRecords(lines: RowBatch<unknown>, delimiter: string, tally: Tally): RowBatch<string> {
  return {
    forEach(visit) {
      lines.forEach((line) => {
        const records = (line as string).split(delimiter);
        // A delimiter ends a record, so none starts after the last one of a line.
        if (records.length > 1 && records.at(-1) === '') records.pop();
        tally.rows += records.length - 1;
        for (const record of records) visit(record);
      });
    },
    get line() {
      return lines.line;
    },
  };
}
