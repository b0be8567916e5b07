import type { ResultColumn } from '../protocol/columns.ts';
import { isNumeric } from '../script/result-columns.ts';
import type { Result } from './folder.ts';
import { formatTable, type TableLimits } from './formats/table.ts';
import { mergeParts } from './merge/merge.ts';
import { readRows, type Row, isPlainNumber, readTypedRows } from './rows.ts';

export const FORMATS = ['table', 'tsv', 'csv', 'json', 'jsonl'] as const;
export type Format = (typeof FORMATS)[number];

const FORMATTERS: Record<Format, (result: Result, limits: TableLimits) => AsyncIterable<string | Buffer>> = {
  table: formatTable,
  tsv: mergeParts,
  csv: formatCsv,
  json: formatJson,
  jsonl: formatJsonLines,
};

/** Streams a result in its order. Only a table has limits: every other format is complete. */
export function formatResult(result: Result, format: Format, limits: TableLimits = {}): AsyncIterable<string | Buffer> {
  return FORMATTERS[format](result, limits);
}

// Spreadsheets skip leading space, and some take the full-width signs too.
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;
// Where the decimal mark is a comma, spreadsheets split at semicolons.
const NEEDS_QUOTES = /[",;\t\r\n]|^ | $/;

/** CSV with a header, for a spreadsheet: an apostrophe goes before text that it would run as a formula. */
async function* formatCsv(result: Result): AsyncGenerator<string> {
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

/** An array of objects, one a line. */
async function* formatJson(result: Result): AsyncGenerator<string> {
  const objectOf = objectWriter(result.manifest.columns);
  let isEmpty = true;
  for await (const rows of readTypedRows(result)) {
    yield `${isEmpty ? '[' : ','}\n${rows.map(objectOf).join(',\n')}`;
    isEmpty = false;
  }
  yield isEmpty ? '[]\n' : '\n]\n';
}

async function* formatJsonLines(result: Result): AsyncGenerator<string> {
  const objectOf = objectWriter(result.manifest.columns);
  for await (const rows of readTypedRows(result)) yield `${rows.map(objectOf).join('\n')}\n`;
}

// Numbers, lists and maps are JSON already, and are copied as they stand so that no digit is lost.
function objectWriter(columns: readonly ResultColumn[]): (row: Row) => string {
  const labels = columns.map(({ name }, index) => `${index === 0 ? '{' : ','}${JSON.stringify(name)}:`);
  const isJson = columns.map(({ type }) => ['integer', 'decimal', 'list', 'map', 'boolean'].includes(type));
  return (row) => {
    let json = '';
    for (let i = 0; i < row.length; i++) {
      // In valid JSON a line break can only be white space.
      json +=
        labels[i] +
        (row[i] === '' && !columns[i].emptyIsText
          ? 'null'
          : isJson[i]
            ? row[i].replace(/[\r\n]/g, ' ')
            : JSON.stringify(row[i]));
    }
    return `${json}}`;
  };
}
