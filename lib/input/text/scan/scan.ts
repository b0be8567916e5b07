import { LineWindow, type Source } from '../../bytes/window.ts';
import { loadReaders } from '../../cells/load.ts';
import type { Portion } from '../../format.ts';
import type { TextLayout } from '../../layout.ts';
import type { Reading, RowBatch } from '../../reading.ts';
import { takeRecord, type TextRecord } from '../../rows/records.ts';
import { RowReader } from '../../rows/row-reader.ts';
import { RowTable } from '../../rows/table.ts';
import { GridReader, StackReader } from '../grid-reader.ts';
import { BATCH_CAPACITY, BATCH_LINES, borrowKernel, type Kernel, returnKernel } from './kernel.ts';
import { LineScanner } from './line-scanner.ts';

/** Fills the table from the window. */
interface Filler {
  /** Takes as many regular lines as it can, and gives their number. */
  scan(): number;
  read(record: TextRecord, line: number): void;
}

/** The rows in some lines of text. */
export async function* scanText<Row>(
  open: () => Source,
  portion: Portion<TextLayout>,
  reading: Reading<Row>,
): AsyncGenerator<RowBatch<Row>> {
  const { name, layout } = portion;
  const { tally } = reading;
  const extent = layout.converted ? 'converted' : portion.extent;
  await loadReaders(reading.selection.dataset.fields);
  const source = open();
  const kernel = borrowKernel(reading.selection.columns.length);
  try {
    const window = new LineWindow(source, name, kernel?.text);
    const table = new RowTable(
      reading.selection,
      BATCH_CAPACITY + (layout.across || layout.stacks ? layout.maxCells : 0),
    );
    const filler = fillerOf(portion, reading, kernel, window, table);
    const reportUnsplittable = async (): Promise<void> => {
      tally.unsplittable(tally.lines + 1);
      await source.drain?.();
    };
    while (await window.advance()) {
      // Only converting the stored file can show what bytes a cluster replaced.
      if (extent === 'decoded split' && window.bytes.subarray(0, window.limit).includes('\ufffd'))
        return await reportUnsplittable();
      while (window.position < window.limit) {
        if (filler.scan() === 0) {
          const record = takeRecord(window, layout, extent === 'whole');
          if (!record) break;
          if (record.open && extent.endsWith('split')) return await reportUnsplittable();
          filler.read(record, tally.lines + 1);
          tally.lines += record.lines;
        }
        if (table.count < BATCH_LINES) continue;
        yield table;
        table.count = 0;
      }
      if (table.count > 0) yield table;
      table.count = 0;
    }
  } finally {
    returnKernel(kernel);
    await source.close();
  }
}

function fillerOf<Row>(
  { name, layout }: Portion<TextLayout>,
  reading: Reading<Row>,
  kernel: Kernel | undefined,
  window: LineWindow,
  table: RowTable<Row>,
): Filler {
  if (layout.across || layout.stacks) {
    const grid = new (layout.across ? GridReader : StackReader)(name, layout, reading, table);
    return { scan: () => 0, read: (record, line) => grid.read(record, line) };
  }
  const rows = new RowReader(name, layout, reading, table);
  const isFast = kernel && LineScanner.suits(layout, rows.places);
  const scanner = isFast ? new LineScanner(layout, reading, { kernel, window, table, rows }) : undefined;
  return {
    scan: () => scanner?.scan() ?? 0,
    read: (record, line) => rows.read(record, line, table.count++),
  };
}
