import type { Result } from './folder.ts';
import { formatCsv } from './formats/csv.ts';
import { formatJson, formatJsonLines } from './formats/json.ts';
import { formatTable, type TableLimits } from './formats/table.ts';
import { mergeParts } from './merge/merge.ts';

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
