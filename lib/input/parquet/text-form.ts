import { cellsLayout, type ParquetLayout, type TextLayout } from '../layout.ts';
import type { NeededColumn } from './columns.ts';
import { valueAt, type Vector } from './values.ts';

/** The layout of a file's converted form: CSV with no header, and a column for each field that the file has. */
export function textLayoutOf(layout: ParquetLayout): TextLayout {
  const { grid } = layout;
  const plain = cellsLayout(Object.keys(layout.columns), layout);
  return grid ? { ...plain, ...grid, minCells: grid.header.length, maxCells: grid.header.length } : plain;
}

/** Gives a row's cells in the file's converted form, where the columns that are not needed are empty. */
export function textCells(
  columns: NeededColumn[],
  layout: ParquetLayout,
): (values: Vector[], slot: number) => string[] {
  const fields = Object.keys(layout.columns);
  const sources = fields.map((field) => columns.findIndex(({ name }) => name === field));
  return (values, slot) =>
    sources.map((c) => {
      const value = c < 0 ? '' : valueAt(values[c], slot);
      if (typeof value === 'string') return value;
      if (Number.isNaN(value)) return '';
      const cell = columns[c].print(value);
      return layout.decimal === 'comma' && !columns[c].isUnreadText ? cell.replace('.', ',') : cell;
    });
}
