import { parseJson } from '../base/json.ts';
import { timeOf } from '../base/calendar.ts';
import { Failure } from '../base/errors.ts';
import { WholeLines } from '../base/lines.ts';
import { shortened } from '../base/text.ts';
import type { ColumnType, ResultColumn } from '../protocol/columns.ts';
import { unescapeText } from '../protocol/escapes.ts';
import type { Result } from './folder.ts';
import { mergeParts } from './merge/merge.ts';

/** A row's fields, unescaped. An empty one is a value that does not exist. */
export type Row = string[];

/** A result's rows in order, in batches that are never empty. Each has the manifest's number of fields. */
export async function* readRows(result: Result): AsyncGenerator<Row[]> {
  const { columns } = result.manifest;
  let rowNumber = 0;
  const cutter = new WholeLines();
  // Awaiting rows one by one would cost more than formatting them.
  for await (const chunk of mergeParts(result)) {
    const lines = cutter.push(chunk);
    if (lines.length === 0) continue;
    yield lines
      .toString('utf8', 0, lines.length - 1)
      .split('\n')
      .map((line) => {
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

const FITS: Record<ColumnType, (field: string) => boolean> = {
  text: () => true,
  boolean: (field) => field === 'true' || field === 'false',
  integer: (field) => /^-?(0|[1-9]\d*)$/.test(field),
  decimal: isPlainNumber,
  date: (field) => /^\d{4}-\d\d-\d\d$/.test(field) && !Number.isNaN(millisecondsOf(field)),
  month: (field) => /^\d{4}-\d\d$/.test(field) && !Number.isNaN(millisecondsOf(field)),
  hour: (field) => /^\d{4}-\d\d-\d\d ([01]\d|2[0-3])$/.test(field) && !Number.isNaN(millisecondsOf(field)),
  list: (field) => field.startsWith('[') && isJson(field),
  map: (field) => field.startsWith('{') && isJson(field),
};

/** As `readRows`, for readers that rely on the types: each field is empty or a valid value of its column's type. */
export async function* readTypedRows(result: Result): AsyncGenerator<Row[]> {
  const { columns } = result.manifest;
  const checks = columns.map(({ type }) => FITS[type]);
  const isMisfit = (field: string, index: number): boolean => field !== '' && !checks[index](field);
  let rowNumber = 0;
  for await (const rows of readRows(result)) {
    for (const row of rows) {
      rowNumber++;
      const index = row.findIndex(isMisfit);
      if (index === -1) continue;
      throw new Failure(
        `row ${rowNumber} of ${result.folder}, column ${columns[index].name}: ${excerpt(row[index])} is not of type ` +
          `${columns[index].type}. Make the job's columns match what it writes, or export it as tsv or csv.`,
      );
    }
    yield rows;
  }
}

/** As `readTypedRows`, with each row an object of values. A whole number too large for a number is a bigint. */
export async function* readValues(result: Result): AsyncGenerator<Record<string, unknown>[]> {
  const { columns } = result.manifest;
  for await (const rows of readTypedRows(result)) {
    yield rows.map((row) => Object.fromEntries(columns.map((column, i) => [column.name, valueOf(row[i], column)])));
  }
}

function valueOf(field: string, { type, emptyIsText }: ResultColumn): unknown {
  if (field === '') return emptyIsText ? '' : null;
  if (type === 'integer' && !Number.isSafeInteger(Number(field))) return BigInt(field);
  return ['integer', 'decimal', 'boolean', 'list', 'map'].includes(type) ? parseJson(field) : field;
}

export function isPlainNumber(field: string): boolean {
  return /^-?(0|[1-9]\d*)(\.\d+)?$/.test(field);
}

/** The start of a year, month, date, hour or second, taken as UTC so that it reads back as it was written. */
export function millisecondsOf(field: string): number {
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = field.split(/[- :]/).map(Number);
  return (timeOf(year, month, day) + hour * 3600 + minute * 60 + second) * 1000;
}

function isJson(field: string): boolean {
  try {
    JSON.parse(field);
    return true;
  } catch {
    return false;
  }
}
