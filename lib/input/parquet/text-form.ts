import { CONVERTED, type ParquetLayout, type TextLayout } from '../layout.ts';
import type { Values } from './decoders.ts';
import type { NeededColumn } from './file.ts';

/** The layout of a file's converted form: CSV with no header, and a column for each field that the file has. */
export function textLayoutOf({ columns, dateOrder, decimal = 'point' }: ParquetLayout): TextLayout {
  const names = Object.keys(columns);
  return {
    ...CONVERTED,
    delimiter: 'comma',
    quoting: 'double',
    dateOrder,
    decimal,
    titles: [],
    header: null,
    columns: Object.fromEntries(names.map((name, index) => [name, index])),
    minCells: names.length,
    maxCells: names.length,
  };
}

/** Gives a row's cells in the file's converted form, where the columns that are not needed are empty. */
export function textCells(
  columns: NeededColumn[],
  layout: ParquetLayout,
): (values: Values[], slot: number) => string[] {
  const fields = Object.keys(layout.columns);
  const sources = fields.map((field) => columns.findIndex(({ name }) => name === field));
  return (values, slot) =>
    sources.map((c) => {
      const value = c < 0 ? '' : values[c][slot];
      if (typeof value === 'string') return value;
      if (Number.isNaN(value)) return '';
      const cell = columns[c].decoder.print(value);
      return layout.decimal === 'comma' ? cell.replace('.', ',') : cell;
    });
}
