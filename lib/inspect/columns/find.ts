import { Failure } from '../../base/errors.ts';
import { someOf } from '../../base/numbers.ts';
import { json } from '../../input/json/format.ts';
import { nameKey } from '../../input/names.ts';
import { parquet } from '../../input/parquet/format.ts';
import type { InputOverrides } from '../../input/reading.ts';
import type { Reader } from '../reader.ts';
import type { Source } from '../sources.ts';
import type { Column, Table } from './column.ts';
import { JsonPaths } from './json.ts';
import { textTable } from './text.ts';

const MOST_NAMES_SHOWN = 10;

export interface Found {
  columns: Column[];
  /** For each file of delimited text, the flags under which a run would cut it as it was cut here. */
  flagsOfTexts: Map<Source, InputOverrides>;
  notes: string[];
}

/** The columns that one dataset can read from all the sources. */
export async function findColumns(sources: Source[], reader: Reader, overrides: InputOverrides): Promise<Found> {
  const paths = new JsonPaths();
  const own = new Map<Source, Table>();
  for (const source of sources) {
    await reader.pause();
    if (source.format === json) await paths.add(source, reader, overrides);
    else own.set(source, await tableOf(source, reader, overrides));
  }
  const headed = [...own.values()].find(({ text }) => text?.header);
  const tables: Table[] = [];
  const flagsOfTexts = new Map<Source, InputOverrides>();
  for (const [source, each] of own) {
    const table = underHeaderOf(headed, each);
    if (table.text) flagsOfTexts.set(source, table.text.flags);
    if (table.columns.length > 0) tables.push(table);
  }

  const records = paths.table;
  const notes = [...tables, records].flatMap((table) => table.notes);
  if (tables.some(({ text }) => text?.isHeaderGuessed)) {
    notes.push(
      'The first row was taken for a header, though all under it is text too. If it is a row, pass --header absent.',
    );
  }
  for (const { columns } of [...tables, records]) markLookalikes(columns);
  // A record of JSON may lack any key, but a run refuses any other file that lacks a column.
  const { kept, leftOut } = commonColumns(tables, records);
  if (kept.length === 0) throw noColumns(sources, leftOut.length > 0);
  if (leftOut.length > 0) notes.push(`Left out, as not every file has them: ${someOf(leftOut, MOST_NAMES_SHOWN)}.`);
  return { columns: [...kept, ...partitionColumns(sources, kept)], flagsOfTexts, notes: [...new Set(notes)] };
}

async function tableOf(source: Source, reader: Reader, overrides: InputOverrides): Promise<Table> {
  const columns = source.resultColumns?.map(({ name, type }): Column => ({
    name,
    storedAs: type === 'text' ? 'string' : undefined,
  }));
  if (columns) return { columns, notes: [] };
  if (source.format === parquet) return (await import('./parquet.ts')).parquetTable(source);
  return textTable(source, reader, overrides);
}

/** Of the parts of one table, often only the first has the header. */
function underHeaderOf(first: Table | undefined, table: Table): Table {
  const { text, columns } = table;
  if (!text || !first || table === first || columns.length > first.columns.length) return table;
  const names = new Set(first.columns.map(({ name }) => nameKey(name)));
  const sharesNoName = !columns.some(({ name }) => names.has(nameKey(name)));
  const isLaterPart = !text.header || (text.isHeaderGuessed && sharesNoName && columns.length === first.columns.length);
  if (!isLaterPart) return table;
  // It gets no flag for its header, as a run may lend it the first's.
  const { header: _header, ...flags } = text.flags;
  return { ...table, columns: first.columns, text: { header: null, isHeaderGuessed: false, flags } };
}

function markLookalikes(columns: Column[]): void {
  // The key of a container is a name that a run knows too.
  const containers = new Set(columns.flatMap(({ path = [] }) => (path.length > 1 ? [`${path[0]}`] : [])));
  const counts = new Map<string, number>();
  for (const key of [...columns.map(({ name }) => name), ...containers].map(nameKey))
    counts.set(key, (counts.get(key) ?? 0) + 1);
  for (const column of columns) column.hasLookalike = counts.get(nameKey(column.name)) !== 1;
}

function commonColumns(tables: Table[], records: Table): { kept: Column[]; leftOut: string[] } {
  if (tables.length === 0) return { kept: records.columns, leftOut: [] };
  const distinct = [...new Map([...tables, records].map(({ columns }) => [JSON.stringify(columns), columns])).values()];
  const matchers = distinct.map((columns) => ({ find: matcherOf(columns), isNeeded: columns !== records.columns }));
  const kept: Column[] = [];
  const matched = new Set<Column | undefined>();
  for (const column of distinct[0]) {
    const matches = matchers.map(({ find }) => find(column));
    if (matchers.some(({ isNeeded }, at) => isNeeded && !matches[at])) continue;
    for (const match of matches) matched.add(match);
    const storages = matches.map((match) => match?.storedAs);
    kept.push({
      ...column,
      hasLookalike: matches.some((match) => match?.hasLookalike),
      isOftenLeftOff: matches.some((match) => match?.isOftenLeftOff),
      storedAs: (['json', 'string', 'timestamp', 'float'] as const).find((storage) => storages.includes(storage)),
    });
  }
  const leftOut = distinct.flat().filter((column) => !matched.has(column));
  return { kept, leftOut: [...new Set(leftOut.map(({ name }) => name))] };
}

/** Finds another file's column among these, as a run would. */
function matcherOf(columns: Column[]): (column: Column) => Column | undefined {
  const exactKey = ({ name, position }: Column): string => JSON.stringify([name, position]);
  const exact = new Map(columns.map((column) => [exactKey(column), column]));
  const isPlain = ({ hasLookalike, position }: Column): boolean => !hasLookalike && position === undefined;
  const alike = new Map(columns.filter(isPlain).map((column) => [nameKey(column.name), column]));
  return (column) => exact.get(exactKey(column)) ?? (isPlain(column) ? alike.get(nameKey(column.name)) : undefined);
}

/** The columns that folders named NAME=VALUE give every file. */
function partitionColumns(sources: Source[], stored: Column[]): Column[] {
  const [first, ...others] = sources.map(({ name }) => name.match(/(?<=^|\/)[^/=]+(?==[^/]*\/)/g) ?? ([] as string[]));
  const taken = new Set(stored.map(({ name }) => nameKey(name)));
  return [...new Set(first)]
    .filter((name) => !taken.has(nameKey(name)) && others.every((names) => names.includes(name)))
    .map((name) => ({ name }));
}

function noColumns(sources: Source[], haveSome: boolean): Failure {
  if (haveSome) return new Failure('the files have no column in common. Inspect them one at a time.');
  const subject = sources.length === 1 ? `${sources[0].name} has` : 'the files have';
  const lack = sources.some(({ format }) => format === json) ? 'no JSON object with a key' : 'no header and no rows';
  return new Failure(`${subject} ${lack}, so there are no columns to show. Check that it is the right file.`);
}
