import { quoteWord } from '../../base/shell.ts';
import { commonest } from '../../input/cells/guess.ts';
import type { InputOverrides } from '../../input/reading.ts';
import { splitCells } from '../../input/rows/dialects.ts';
import type { TextRecord } from '../../input/rows/records.ts';
import { COMMENT, DELIMITER } from '../../input/text/cures.ts';

const JSON_ARRAY = /^\[\s*["\d-].*,.*\]$/;

/** The flags that a run would need, and that it does not guess. */
export function hintsFor(sample: TextRecord[], overrides: InputOverrides): string[] {
  if (sample.every(({ text, cells }) => cells.length > 1 && JSON_ARRAY.test(text))) {
    return ['Each line seems to be a JSON array, which is no record. Turn them into CSV first (jq -r @csv).'];
  }
  const comment = overrides.comment === undefined ? commentIn(sample) : undefined;
  const rows = sample.filter(({ text }) => comment === undefined || !text.startsWith(comment));
  const isTable = isSteady(rows.map(({ cells }) => cells.length));
  const delimiter = overrides.delimiter === undefined && !isTable ? delimiterIn(rows) : undefined;
  const hints = [];
  if (comment !== undefined)
    hints.push(`If the lines that start with ${comment} are comments, pass --comment ${quoteWord(comment)}.`);
  // Comments may have misled the sniffer, which would find a tab once they are gone.
  if (delimiter !== undefined && (delimiter !== 'tab' || comment === undefined))
    hints.push(`The lines have the same number of cells under --delimiter ${quoteWord(delimiter)}. Try that.`);
  return hints;
}

function commentIn(sample: TextRecord[]): string | undefined {
  const usual = commonest(sample.map(({ cells }) => cells.length));
  const isOdd = ({ cells, text }: TextRecord): boolean => cells.length !== usual || (usual === 1 && /^. /.test(text));
  return sample.flatMap((record) => (isOdd(record) ? (record.text.match(COMMENT) ?? []) : [])).at(0);
}

function delimiterIn(rows: TextRecord[]): string | undefined {
  const marks = [...new Set(rows.at(0)?.text.match(DELIMITER))];
  // A lone colon is more often part of a time than a delimiter.
  const delimiters = [...marks.filter((mark) => mark.length > 1), 'tab', 'space', ...marks];
  const widthsUnder = (delimiter: string): number[] =>
    rows.map(({ text }) => splitCells(text, { delimiter, quoting: 'double' }).cells.length);
  return rows.length > 1 ? delimiters.find((delimiter) => isSteady(widthsUnder(delimiter))) : undefined;
}

/** Whether nearly all rows have the same number of cells, and more than one. */
function isSteady(widths: number[]): boolean {
  const usual = commonest(widths) ?? 0;
  return usual > 1 && widths.filter((width) => width === usual).length >= widths.length * 0.9;
}
