import { isNumeric } from '../../script/result-columns.ts';
import type { Result } from '../folder.ts';
import { readRows } from '../rows.ts';
import { isPlainNumber } from '../typed-rows.ts';

// Spreadsheets skip leading space, and some take the full-width signs too.
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;
// Where the decimal mark is a comma, spreadsheets split at semicolons.
const NEEDS_QUOTES = /[",;\t\r\n]|^ | $/;

/** CSV with a header, for a spreadsheet: an apostrophe goes before text that it would run as a formula. */
export async function* formatCsv(result: Result): AsyncGenerator<string> {
  const { columns } = result.manifest;
  const numeric = columns.map(isNumeric);
  const cell = (field: string, index: number): string =>
    numeric[index] && isPlainNumber(field) ? field : textCell(field);
  yield `${columns.map(({ name }) => textCell(name)).join(',')}\n`;
  for await (const rows of readRows(result)) {
    // A lone empty field is quoted, or readers would skip the row as blank.
    yield rows.map((row) => `${row.map(cell).join(',') || '""'}\n`).join('');
  }
}

function textCell(text: string): string {
  const inert = FORMULA.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
