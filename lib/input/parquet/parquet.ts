import { chooseNotation, type SampleRecord } from '../cells/notation.ts';
import type { Selection } from '../dataset.ts';
import type { LocalSplit } from '../format.ts';
import type { ParquetLayout } from '../layout.ts';
import type { InputOverrides, Reading, RowBatch } from '../reading.ts';
import { formatRecord } from '../rows/csv.ts';
import { ParquetFile, type Place } from './file.ts';
import { RowMaker } from './row-maker.ts';
import { textCells, textLayoutOf } from './text-form.ts';

/** Refuses a local file that lacks a needed column, or that cannot be decoded. */
export async function sniffParquet(
  place: Place,
  selection: Selection,
  overrides: InputOverrides,
): Promise<ParquetLayout> {
  const file = new ParquetFile(place, selection);
  const layout: ParquetLayout = { format: 'parquet', compression: 'none', columns: file.names };
  // Dates and numbers that are stored as text can be as ambiguous as any CSV's.
  const inDoubt = file.columns
    .filter(({ field, decoder }) => field.kind !== 'text' && decoder.isStoredAsText)
    .map(({ name }) => name);
  if (inDoubt.length === 0) return layout;

  const texts = new ParquetFile(place, { ...selection, columns: inDoubt });
  const cellsOf = textCells(texts.columns, layout);
  // eslint-disable-next-line @typescript-eslint/require-await -- chooseNotation takes records that may have to be waited for
  async function* records(): AsyncGenerator<SampleRecord[]> {
    for (const { count, values } of texts.batches()) {
      yield Array.from({ length: count }, (_, slot) => ({ cells: cellsOf(values, slot), text: '', lines: 1 }));
    }
  }
  const request = { name: place.name, selection, overrides };
  return { ...layout, ...(await chooseNotation(records, textLayoutOf(layout), request)) };
}

/** Reads the row groups whose middle lies in the split. A row's number stands for its line. */
export function* readParquet<Row>(
  split: LocalSplit & { layout: ParquetLayout },
  reading: Reading<Row>,
): Generator<RowBatch<Row>> {
  const file = new ParquetFile(split, reading.selection);
  const maker = new RowMaker(file, split.layout, reading);
  for (const batch of file.batches(split.start, split.length)) yield maker.rowsOf(batch);
}

/** The needed columns as text, a row a line. */
export function* convertParquet(whole: Place & { layout: ParquetLayout }, selection: Selection): Generator<Buffer> {
  const file = new ParquetFile(whole, selection);
  const cellsOf = textCells(file.columns, whole.layout);
  for (const { count, values } of file.batches()) {
    let text = '';
    for (let slot = 0; slot < count; slot++) text += `${formatRecord(cellsOf(values, slot))}\n`;
    yield Buffer.from(text);
  }
}
