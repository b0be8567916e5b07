import { chunkSource } from '../bytes/sources.ts';
import { isTime } from '../cells/cell.ts';
import { loadReaders } from '../cells/load.ts';
import { chooseNotation, hasNotation, type SampleRecord } from '../cells/notation.ts';
import { bindColumns } from '../columns/bind.ts';
import { doubtsOfPaths, namedPaths, wantedPaths } from '../columns/paths.ts';
import { field, type Selection } from '../dataset.ts';
import type { LocalSplit, SniffRequest } from '../format.ts';
import { describePath, type JsonPath, parsePath } from '../json/path.ts';
import type { ParquetLayout } from '../layout.ts';
import type { Reading, RowBatch } from '../reading.ts';
import { formatRecord } from '../rows/csv.ts';
import { scanText } from '../text/scan/scan.ts';
import { ParquetFile, type Place, schemaOf } from './file.ts';
import { gridColumns, gridOf } from './grid.ts';
import { RowMaker } from './row-maker.ts';
import { along, type Nesting, pathsIn } from './schema.ts';
import { textCells, textLayoutOf } from './text-form.ts';

const SAMPLE_ROWS = 20;

/** Refuses a local file that lacks a needed column, or that cannot be decoded. */
export async function sniffParquet(path: string, request: SniffRequest): Promise<ParquetLayout> {
  const { name, selection } = request;
  const place = { path, name };
  const { elements, row } = schemaOf(place);
  await loadReaders(selection.dataset.fields);
  const common = { format: 'parquet', compression: 'none' } as const;
  const grid = gridOf(elements, request);
  if (grid) {
    const [subject, date, value] = Object.keys(selection.dataset.fields);
    const layout = { ...common, grid, columns: { [subject]: [], [date]: [], [value]: [] } };
    if (grid.across === 'names') request.place?.noteGrid?.(grid.header);
    const rows = (): Iterable<string[]> => withHeader(grid.header, cellsOf(place, layout, selection));
    return {
      ...layout,
      ...(await chooseNotation(() => asRecords(rows()), textLayoutOf(layout), {
        ...request,
        overrides: { ...request.overrides, decimal: 'point' },
      })),
    };
  }

  const { header, paths } = columnsIn(
    elements.map((element) => element.name),
    row,
    request,
  );
  const binding = bindColumns(header, () => firstRows(place, row, paths), request);
  const columns = Object.fromEntries(Object.entries(binding.columns).map(([each, at]) => [each, paths[at]]));
  // Only the rows can show whether a map has some key.
  const inMaps = Object.entries(columns).filter(([, path]) =>
    along(row, path)
      ?.slice(0, -1)
      .some(({ kind }) => kind === 'map'),
  );
  const lacking = Object.fromEntries(inMaps.map(([each, path]) => [each, describePath(path)]));
  const isContainer = (key: string): boolean => along(row, [key])?.at(-1)?.kind !== 'value';
  const doubts = doubtsOfPaths(columns, { names: header, isContainer }, request);
  const isNested = elements.some((element) => isContainer(element.name));
  // A flat file has no use for a path into another's structures, so its fields go by their names, as CSV's do.
  const layout: ParquetLayout = { ...common, ...binding, columns, ...(isNested && { lacking, doubts }) };
  // Dates and numbers that are stored as text can be as ambiguous as any CSV's, and counts since 1970 have a unit.
  const inDoubt = new ParquetFile(place, selection, columns).columns
    .filter(
      ({ field: each, isStoredAsText, holdsTimes }) =>
        hasNotation(each) && (isStoredAsText || (isTime(each) && !holdsTimes)),
    )
    .map((column) => column.name);
  if (inDoubt.length === 0) return layout;
  const records = (): AsyncIterable<SampleRecord[]> =>
    asRecords(cellsOf(place, layout, { ...selection, columns: inDoubt }));
  return { ...layout, ...(await chooseNotation(records, textLayoutOf(layout), request)) };
}

/** The names under which a file offers its columns, and the path of each. Its own columns come first. */
function columnsIn(own: string[], row: Nesting, request: SniffRequest): { header: string[]; paths: JsonPath[] } {
  const wanted = wantedPaths(request);
  const met = wanted
    .map((name): [string, JsonPath] => [name, parsePath(name)])
    .filter(([, path]) => path.length > 0 && along(row, path));
  const named = namedPaths(own, new Map([...pathsIn(row), ...met]), wanted);
  return { header: named.map(([name]) => name), paths: named.map(([, path]) => path) };
}

/** The layout of a file that was too large to fetch for sniffing, now that it is at hand. */
export async function seenLayout(
  { path, name }: Place,
  layout: ParquetLayout,
  selection: Selection,
): Promise<ParquetLayout> {
  if (!layout.unseen) return layout;
  const place = { partitions: layout.constants ?? {} };
  const { columns } = await sniffParquet(path, { name, selection, overrides: { ...layout.asked, set: {} }, place });
  return { ...layout, columns: Object.fromEntries(Object.keys(layout.columns).map((each) => [each, columns[each]])) };
}

/** Reads the row groups whose middle lies in the split. A row's number stands for its line. */
export async function* readParquet<Row>(
  split: LocalSplit & { layout: ParquetLayout },
  reading: Reading<Row>,
): AsyncGenerator<RowBatch<Row>> {
  await loadReaders(reading.selection.dataset.fields);
  const layout = await seenLayout(split, split.layout, reading.selection);
  if (layout.grid) {
    const portion = { name: split.name, layout: textLayoutOf(layout), extent: 'whole' } as const;
    yield* scanText(() => chunkSource(convertParquet(split, reading.selection)), portion, reading);
    return;
  }
  const file = new ParquetFile(split, reading.selection, layout.columns);
  const maker = new RowMaker(file, layout, reading);
  for (const batch of file.batches(split.start, split.length)) yield maker.rowsOf(batch);
}

/** The needed columns as text, a row a line. */
// eslint-disable-next-line @typescript-eslint/require-await -- its readers also serve streams that do wait
export async function* convertParquet(
  split: LocalSplit & { layout: ParquetLayout },
  selection: Selection,
): AsyncGenerator<Buffer> {
  let text = '';
  for (const cells of cellsOf(split, split.layout, selection)) {
    // A row of one null is quoted, so that nothing on its way takes it for a blank line.
    text += `${formatRecord(cells) || '""'}\n`;
    if (text.length < 2 ** 18) continue;
    yield Buffer.from(text);
    text = '';
  }
  if (text !== '') yield Buffer.from(text);
}

/** Each row's cells in the file's converted form. */
function* cellsOf(split: LocalSplit, layout: ParquetLayout, needed: Selection): Generator<string[]> {
  const { selection, columns } = layout.grid
    ? gridColumns(layout.grid)
    : { selection: needed, columns: layout.columns };
  const file = new ParquetFile(split, selection, columns);
  const cellsAt = textCells(file.columns, { ...layout, columns });
  for (const { count, values } of file.batches(split.start, split.length)) {
    for (let slot = 0; slot < count; slot++) yield cellsAt(values, slot);
  }
}

/** The first rows of some columns, as text. A container is left empty. */
function firstRows(place: Place, row: Nesting, paths: JsonPath[]): string[][] {
  const columns = Object.fromEntries(paths.entries());
  const wanted = Object.keys(columns).filter((at) => along(row, columns[at])?.at(-1)?.kind === 'value');
  const selection = {
    dataset: { name: 'sample', fields: Object.fromEntries(wanted.map((at) => [at, field.text()])) },
    columns: wanted,
  };
  const rows: string[][] = [];
  for (const cells of cellsOf(place, { format: 'parquet', compression: 'none', columns }, selection)) {
    if (rows.push(cells) === SAMPLE_ROWS) break;
  }
  return rows;
}

function* withHeader(header: string[], rows: Iterable<string[]>): Generator<string[]> {
  yield header;
  yield* rows;
}

// eslint-disable-next-line @typescript-eslint/require-await -- chooseNotation takes records that may have to be waited for
async function* asRecords(rows: Iterable<string[]>): AsyncGenerator<SampleRecord[]> {
  for (const cells of rows) yield [{ cells, text: '', lines: 1 }];
}
