import { commonest } from '../cells/guess.ts';
import { type Dialect, markOf } from '../layout.ts';
import { splitCells } from '../rows/dialects.ts';

const SAMPLE_LINES = 2000;
const MOST_LINES_JOINED = 50;

/** Single quotes or backslashes, where the head shows them. `usual` is what the file would be read with otherwise. */
export function otherQuoting(head: string, usual: Dialect): Dialect['quoting'] | undefined {
  const lines = linesOf(head);
  if (head.includes("'") && hasSingleQuotes(lines, usual)) return 'single';
  if (!head.includes('\\')) return undefined;
  const quoting = backslashKind(head, usual);
  const [faults, otherFaults] = [faultsIn(lines, usual), faultsIn(lines, { ...usual, quoting })];
  // A stray backslash mends a line here and there by chance. A writer's mend nearly all.
  if (otherFaults < faults / 2) return quoting;
  return otherFaults <= faults && isDump(head, markOf(usual)) ? quoting : undefined;
}

/** Whether a file with backslash escapes also encloses cells, which MySQL does only when it is asked to. */
export function backslashKind(head: string, dialect: Omit<Dialect, 'quoting'>): 'backslash' | 'escapes' {
  const lines = linesOf(head);
  const faultsAs = (quoting: Dialect['quoting']): number => faultsIn(lines, { ...dialect, quoting });
  return faultsAs('escapes') < faultsAs('backslash') ? 'escapes' : 'backslash';
}

// The last line of a head may be cut short.
function linesOf(head: string): string[] {
  const lines = head.split(/\r\n?|\n/, SAMPLE_LINES);
  return (lines.length > 1 && head.length > 2 ** 14 ? lines.slice(0, -1) : lines).filter((line) => line !== '');
}

/** An apostrophe is text. Quotes are what encloses some one column in nearly every row, or every name in the header. */
function hasSingleQuotes(lines: string[], usual: Dialect): boolean {
  const single: Dialect = { ...usual, quoting: 'single' };
  const mark = markOf(usual).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const enclosed = new RegExp(`(?:^|${mark}) *'(?:[^']|'')*' *(?=${mark}|$)`);
  const quoted = lines.filter((line) => enclosed.test(line.slice(0, 5000))).length;
  const [faults, singleFaults] = [faultsIn(lines, usual), faultsIn(lines, single)];
  if (quoted > 0 && singleFaults === 0 && faults > 0) return true;
  return quoted >= Math.max(1, (lines.length - 1) * 0.9) && lines.length > 1 && singleFaults <= faults;
}

/** How many lines are in records that are badly quoted, or not as wide as most. */
function faultsIn(lines: string[], dialect: Dialect): number {
  const records: { width: number; lines: number }[] = [];
  for (let at = 0; at < lines.length; at += records[records.length - 1].lines) {
    let [split, count] = [splitCells(lines[at], dialect), 1];
    while (split.open && count < MOST_LINES_JOINED && at + count < lines.length) {
      split = splitCells(lines.slice(at, at + ++count).join('\n'), dialect);
    }
    const isBad = split.open || split.malformed;
    records.push({ width: isBad ? -1 : split.cells.length, lines: isBad ? 1 : count });
  }
  const widths = records.map(({ width }) => width).filter((width) => width > 0);
  // The first line, which is often the header, breaks a tie.
  const usual = commonest([...widths, ...widths, ...widths.slice(0, 1)]);
  return records.reduce((sum, record) => sum + (record.width === usual ? 0 : record.lines), 0);
}

/** A database's dump has `\N` for a null, and doubles every backslash that is text. */
function isDump(head: string, mark: string): boolean {
  const escaped = [...head.matchAll(/\\(.)/gs)].map(([, char]) => char);
  const isKnown = (char: string): boolean => mark.startsWith(char) || '\\Ntnr0"\r\n'.includes(char);
  return escaped.includes('N') && escaped.includes('\\') && escaped.every(isKnown);
}
