import { narrowed } from '../../input/bytes/encoding.ts';
import { chunkSource } from '../../input/bytes/sources.ts';
import { commonest } from '../../input/cells/guess.ts';
import { field } from '../../input/dataset.ts';
import type { Dialect, TextLayout } from '../../input/layout.ts';
import type { InputOverrides } from '../../input/reading.ts';
import { filledWidth } from '../../input/rows/csv.ts';
import { recordsOf, type TextRecord } from '../../input/rows/records.ts';
import { levelledShape } from '../../input/text/levels.ts';
import { sampleOf } from '../../input/text/sniff.ts';
import type { Reader } from '../reader.ts';
import { ANY_TABLE, type Source } from '../sources.ts';
import type { Column, Table } from './column.ts';
import { judgeTopRow, topRowOf } from './header.ts';
import { hintsFor } from './hints.ts';

/** The columns of delimited text. A run finds the header by its dataset's names, and here there are none yet. */
export async function textTable(source: Source, reader: Reader, overrides: InputOverrides): Promise<Table> {
  const { name } = source;
  const layout = (await reader.sniff(source, ANY_TABLE, { ...overrides, header: 'absent' })) as TextLayout;
  const { encoding, delimiter, quoting, comment } = layout;
  const sampleUnder = async (way: Dialect['quoting']): Promise<TextRecord[]> => {
    const bytes = chunkSource(narrowed(source.open(), encoding, name));
    const records = await sampleOf(recordsOf(bytes, name, { encoding, delimiter, quoting: way, comment }));
    return records.filter(({ text }) => !layout.titles.includes(text));
  };
  const sniffed = await sampleUnder(quoting);
  const quoted = quoting === 'none' && !overrides.quoting ? await sampleUnder('double') : sniffed;
  const isQuoted = enclosesDelimiters(quoted, sniffed);
  const sample = isQuoted ? quoted : sniffed;
  if (sample.length === 0) return { columns: [], notes: [] };
  const levelled = overrides.header === 'absent' ? undefined : levelledNames(sample, name);
  if (levelled) return { columns: namedColumns(levelled), notes: [] };

  const all = sample.map(({ cells }) => cells);
  const rows = all.slice(topRowOf(all));
  const verdict = overrides.header ? { present: 'header', absent: 'row' }[overrides.header] : judgeTopRow(rows);
  const header = verdict === 'row' ? null : headerOf(rows);
  const columns = header ? namedColumns(header) : numberedColumns(rows);
  const short = rows.filter((cells) => cells.length === columns.length - 1);
  if (columns.length > 2 && isHabit(short, rows)) columns[columns.length - 1].isOftenLeftOff = true;
  const isHeaderGuessed = verdict === 'guessed header';
  return {
    columns,
    text: {
      header,
      isHeaderGuessed,
      flags: { header: header ? 'present' : 'absent', delimiter, ...(isQuoted && { quoting: 'double' }) },
    },
    notes: hintsFor(sample, overrides),
  };
}

function namedColumns(header: string[]): Column[] {
  const names = header.map((cell) => cell.trim());
  const isUnique = (name: string): boolean => name !== '' && names.indexOf(name) === names.lastIndexOf(name);
  return names.map((name, place) => (isUnique(name) ? { name } : { name, position: place + 1 }));
}

/** Where most rows quote a delimiter, the sniffer needs a dataset's width to see that. Here, even rows show it. */
function enclosesDelimiters(quoted: TextRecord[], unquoted: TextRecord[]): boolean {
  const width = quoted.at(0)?.cells.length;
  const isEven = quoted.every(({ cells, open, malformed }) => cells.length === width && !open && !malformed);
  return isEven && unquoted.some(({ cells }) => cells.length !== width);
}

/** As in a run, a last column with no name counts only if it is in use. */
function headerOf([top, ...rows]: string[][]): string[] {
  return top.slice(0, Math.max(filledWidth(top), commonest(rows.map(filledWidth)) ?? 0));
}

function numberedColumns(rows: string[][]): Column[] {
  const usual = commonest(rows.map((cells) => cells.length)) as number;
  // Most rows may have left off their last cell.
  const longer = rows.filter((cells) => cells.length === usual + 1);
  const whole = usual > 1 && isHabit(longer, rows) ? longer : rows.filter((cells) => cells.length === usual);
  const width = Math.max(...whole.map(filledWidth));
  return Array.from({ length: width }, (_, place) => ({ name: `column${place + 1}` }));
}

function isHabit(some: string[][], rows: string[][]): boolean {
  return some.length >= Math.max(3, rows.length / 4);
}

/** The columns of the rows that a run makes under pandas' header of two levels. */
function levelledNames(sample: TextRecord[], name: string): string[] | undefined {
  const fields = Object.fromEntries(sample[0].cells.slice(1).map((cell) => [cell, field.text()]));
  const shape = levelledShape(sample, { name, selection: { dataset: { name, fields }, columns: [] }, overrides: {} });
  const label = sample.at(1)?.cells[0].trim();
  if (!shape?.header || !label) return undefined;
  return shape.stacks ? shape.header : [...shape.header, label];
}
