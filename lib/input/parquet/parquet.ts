import type { Selection } from '../dataset.ts';
import { convertedLayout, type ParquetLayout } from '../layout.ts';
import type { InputOverrides, Reading, RowBatch } from '../reading.ts';
import { formatRecord } from '../rows/format.ts';
import type { TextRecord } from '../rows/records.ts';
import { chooseNotation } from '../sniffing/notation.ts';
import { ParquetFile, type Place } from './file.ts';
import { RowMaker } from './row-maker.ts';
import { textCells } from './text-cells.ts';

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
  // eslint-disable-next-line @typescript-eslint/require-await -- other formats do wait
  async function* records(): AsyncGenerator<TextRecord[]> {
    for (const { count, values } of texts.batches()) {
      yield Array.from({ length: count }, (_, slot) => ({
        cells: cellsOf(values, slot),
        text: '',
        lines: 1,
        open: false,
        stray: false,
      }));
    }
  }
  const question = { name: place.name, selection, overrides };
  return { ...layout, ...(await chooseNotation(records, convertedLayout(layout), question)) };
}

/** Reads the row groups whose middle lies in the split. A row's number stands for its line. */
// eslint-disable-next-line @typescript-eslint/require-await -- other formats do wait
export async function* readParquet<Row>(
  piece: Place & { layout: ParquetLayout; start?: number; length?: number },
  reading: Reading<Row>,
): AsyncGenerator<RowBatch<Row>> {
  const file = new ParquetFile(piece, reading.selection);
  const maker = new RowMaker(file, piece.layout, reading);
  for (const batch of file.batches(piece.start, piece.length)) yield maker.rowsOf(batch);
}

/** The needed columns as text, a row a line. */
// eslint-disable-next-line @typescript-eslint/require-await -- other formats do wait
export async function* convertParquet(
  whole: Place & { layout: ParquetLayout },
  selection: Selection,
): AsyncGenerator<Buffer> {
  const file = new ParquetFile(whole, selection);
  const cellsOf = textCells(file.columns, whole.layout);
  for (const { count, values } of file.batches()) {
    let text = '';
    for (let slot = 0; slot < count; slot++) text += `${formatRecord(cellsOf(values, slot))}\n`;
    yield Buffer.from(text);
  }
}
