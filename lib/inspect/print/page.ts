import { counted, withCommas } from '../../base/numbers.ts';
import { describeLayout } from '../../input/formats.ts';
import { cutTo, paddingFor, prepareToMeasure, visible, widthOf } from '../../results/formats/terminal-text.ts';
import type { Declared } from '../declaration.ts';
import type { Inspection } from '../inspect.ts';
import type { Summary } from '../summary.ts';
import { codeOf } from './code.ts';
import { describeExtent, describeFaults, shown } from './words.ts';

const GAP = '  ';
const MOST_LAYOUTS = 5;
const MOST_EXAMPLES = 5;
const WIDEST_CELL = 24;
const NARROWEST_NAME = 8;
const NARROWEST_VALUES = 12;
const NUMERIC = ['integer', 'bigint', 'number'];

/** The inspection for a person. Nothing but the declaration, which is to be pasted, is wider than `width`. */
export async function pageOf(inspection: Inspection, width: number): Promise<string> {
  const { columns, summaries, firstRows, rows, notes } = inspection;
  const lines = columns.map((column, c) => lineOf(column, summaries[c], rows).map(visible));
  const cells = firstRows.map((row) => columns.map(({ field, verdict }) => visible(shown(row[field], verdict))));
  const opening = [...describeFiles(inspection), describeExtent(inspection), ...notes].map(visible);
  const faults = describeFaults(inspection).map(visible);
  await prepareToMeasure([...lines.flat(), ...cells.flat(), ...opening, ...faults]);
  const sections = [
    opening.flatMap((text) => wrapped(text, width)),
    tableOfColumns(lines, width),
    cells.length > 0
      ? tableOfRows(
          columns,
          lines.map(([name]) => name),
          cells,
          width,
        )
      : [],
    faults.flatMap((text) => wrapped(text, width)),
  ];
  const text = sections.filter((section) => section.length > 0).map((section) => `${section.join('\n')}\n\n`);
  return text.join('') + codeOf(inspection, []);
}

/** A line for each layout, with the first file that has it. */
function describeFiles({ layouts }: Inspection): string[] {
  const groups = new Map<string, string[]>();
  for (const [{ name }, layout] of layouts) {
    const words = describeLayout(layout);
    if (!groups.get(words)?.push(name)) groups.set(words, [name]);
  }
  const lines = [...groups].map(([words, [first, ...others]]) =>
    others.length > 0 ? `${first} and ${counted(others.length, 'more file')}: ${words}` : `${first}: ${words}`,
  );
  const more = lines.length - MOST_LAYOUTS;
  return more > 0 ? [...lines.slice(0, MOST_LAYOUTS), `and ${counted(more, 'more layout')}`] : lines;
}

function lineOf(
  { name, field, verdict }: Declared,
  { empty, least, greatest, examples }: Summary,
  rows: number,
): string[] {
  const ends = least === undefined || greatest === undefined ? [] : [least, greatest];
  const range = [...new Set(ends.map((value) => shown(value, verdict.item ?? verdict)))].join(' to ');
  const some = [...examples].slice(0, MOST_EXAMPLES).join(', ') + (examples.size > MOST_EXAMPLES ? ', …' : '');
  const type = verdict.item ? `list of ${verdict.item.type}` : verdict.type;
  return [name || field, type, shareOf(empty, rows), range || some];
}

/** Rounding never hides that a few cells are empty, or that a few are not. */
function shareOf(part: number, whole: number): string {
  const percent = Math.round((100 * part) / Math.max(1, whole));
  if (percent === 0 && part > 0) return '<1%';
  return percent === 100 && part < whole ? '>99%' : `${percent}%`;
}

function tableOfColumns(lines: string[][], width: number): string[] {
  const heads = ['column', 'type', 'empty', 'values'];
  const [name, type, empty, values] = heads.map((head, c) => widest([head, ...lines.map((line) => line[c])]));
  const room = width - type - empty - 3 * GAP.length;
  const forValues = Math.min(values, Math.max(room - name, Math.floor(room / 2)));
  const isRight = (c: number): boolean => c === 2;
  if (forValues >= Math.min(values, NARROWEST_VALUES)) {
    return table(heads, lines, [Math.min(name, room - forValues), type, empty, forValues], isRight);
  }
  // With no room beside them, each column's values go under its name.
  const widths = [Math.max(NARROWEST_NAME, Math.min(name, room + GAP.length)), type, empty];
  const [top, rule, ...rest] = table(heads, lines, widths, isRight);
  const under = (text: string): string[] => (text === '' ? [] : [GAP + cutTo(text, width - GAP.length)]);
  return [top, rule, ...rest.flatMap((line, at) => [line, ...under(lines[at][3])])];
}

/** As many columns as fit. Text is cut, and numbers and dates are not. */
function tableOfRows(columns: Declared[], names: string[], rows: string[][], width: number): string[] {
  const widths: number[] = [];
  let room = width;
  for (const [c, { verdict }] of columns.entries()) {
    const cells = widest(rows.map((row) => row[c]));
    const mayBeCut = verdict.type === 'text' || verdict.type === 'list';
    const widestCell = c === columns.length - 1 ? Math.max(NARROWEST_VALUES, room) : WIDEST_CELL;
    const wanted = Math.max(Math.min(widthOf(names[c]), widestCell), mayBeCut ? Math.min(cells, widestCell) : cells);
    if (wanted > room && c > 0) break;
    widths.push(Math.min(wanted, room));
    room -= wanted + GAP.length;
  }
  const hidden = columns.length - widths.length;
  const lines = table(names, rows, widths, (c) => NUMERIC.includes(columns[c].verdict.type));
  return hidden > 0 ? [...lines, `(${withCommas(widths.length)} of ${counted(columns.length, 'column')})`] : lines;
}

function table(heads: string[], rows: string[][], widths: number[], isRight: (c: number) => boolean): string[] {
  const lineOf = (cells: string[]): string =>
    widths
      .map((size, c) => {
        const text = cutTo(cells[c], size);
        return isRight(c) ? paddingFor(text, size) + text : text + paddingFor(text, size);
      })
      .join(GAP)
      .trimEnd();
  return [heads, widths.map((size) => '-'.repeat(size)), ...rows].map(lineOf);
}

function widest(texts: string[]): number {
  return texts.reduce((most, text) => Math.max(most, widthOf(text)), 1);
}

/** Breaks a sentence between words, but not between a flag and its value. Its later lines are indented. */
function wrapped(text: string, width: number): string[] {
  const indent = /^ */.exec(text)?.[0] ?? '';
  const [first, ...words] = text.trimStart().split(/(?<!--[a-z-]+) /);
  const lines = [indent + first];
  for (const word of words) {
    const joined = `${lines[lines.length - 1]} ${word}`;
    if (widthOf(joined) <= width) lines[lines.length - 1] = joined;
    else lines.push(indent + GAP + word);
  }
  return lines;
}
