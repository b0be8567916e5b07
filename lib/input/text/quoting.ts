import type { Opener } from '../bytes/rereading.ts';
import { chunkSource } from '../bytes/sources.ts';
import { LineWindow } from '../bytes/window.ts';
import { commonest, looksLikeValue } from '../cells/guess.ts';
import type { SniffRequest } from '../format.ts';
import { type Dialect, markOf } from '../layout.ts';
import { matchColumns } from '../names.ts';
import { filledWidth } from '../rows/csv.ts';
import { takeRecord, type TextRecord } from '../rows/records.ts';
import { backslashKind, otherQuoting } from './other-quoting.ts';

const QUOTE = 34;
const ENOUGH = 20;

/** The quoting that the user gave, or else the one that the file shows. */
export async function chooseQuoting(
  open: Opener,
  dialect: Omit<Dialect, 'quoting'>,
  head: string,
  request: SniffRequest,
): Promise<Dialect['quoting']> {
  const given = request.overrides.quoting;
  if (given) return given === 'backslash' ? backslashKind(head, dialect) : given;
  const quoting = await doubleOrNone(open, dialect, head, request);
  return otherQuoting(head, { ...dialect, quoting }) ?? quoting;
}

/**
 * Commas and semicolons always come with quoting. With tabs and bars, a database leaves quotes as they are and a
 * spreadsheet doubles them, so the first lines that hold a quote decide, however far in they are.
 */
async function doubleOrNone(
  open: Opener,
  { encoding, delimiter, comment }: Omit<Dialect, 'quoting'>,
  head: string,
  request: SniffRequest,
): Promise<Dialect['quoting']> {
  if (['comma', 'semicolon', 'space'].includes(delimiter)) return 'double';
  // Hive never quotes.
  if (delimiter === 'ctrl-a' && !head.includes('"\x01"')) return 'none';
  if (!head.includes('"') && !mayHoldProse(head, request)) return 'double';
  const mark = markOf({ delimiter });
  const lines = head.split(/[\r\n]+/, 100);
  // A line with no quote has the same width either way, so it counts twice.
  const widths = [...lines, ...lines.filter((line) => !line.includes('"'))].map((line) => line.split(mark).length);
  const { fields } = request.selection.dataset;
  const header = lines
    .map((line) => line.split(mark))
    .find((cells) => Object.keys(matchColumns(cells, fields)).length > 1);
  const width = {
    usual: commonest(widths.filter((count) => count > 1)) ?? 1,
    declared: header ? filledWidth(header) : Object.keys(fields).length,
  };
  let [balance, weighed] = [0, 0];
  for await (const record of recordsWithQuotes(open, { encoding, delimiter, comment, quoting: 'double' }, request)) {
    balance += weigh(record, mark, width, request);
    if (++weighed >= ENOUGH) break;
  }
  return balance >= 0 ? 'double' : 'none';
}

// A file of codes and numbers holds no quotes, so it is not worth searching to its end for one.
function mayHoldProse(head: string, { selection }: SniffRequest): boolean {
  const texts = Object.values(selection.dataset.fields).filter((field) => field.kind === 'text');
  return texts.length > 1 || /[a-z] [a-z]/i.test(head.replace(/^.*/, ''));
}

async function* recordsWithQuotes(
  open: Opener,
  dialect: Dialect,
  { name, limits }: SniffRequest,
): AsyncGenerator<TextRecord> {
  const source = chunkSource(open());
  const window = new LineWindow(source, name);
  try {
    for (let room = limits?.bytes ?? Infinity; room > 0 && (await window.advance()); room -= window.position) {
      const bytes = window.bytes.subarray(0, window.limit);
      while (window.position < window.limit) {
        const quote = bytes.indexOf(QUOTE, window.position);
        window.position = quote < 0 ? window.limit : window.lineStart(quote);
        const record = quote < 0 ? undefined : takeRecord(window, dialect, true);
        if (!record) break;
        if (record.text !== '') yield record;
      }
    }
  } finally {
    await source.close();
  }
}

// Above zero where a writer that quotes made the record, and below zero where none could have.
function weigh(
  { text, cells, open, malformed, lines }: TextRecord,
  mark: string,
  width: { usual: number; declared: number },
  request: SniffRequest,
): number {
  if (open || malformed) return -1;
  const unquoted = text.split(/\r\n?|\n/).map((line) => line.split(mark));
  if (lines > 1) return unquoted.every((line) => line.length === width.usual) ? -1 : 1;
  if (unquoted[0].length !== cells.length) {
    // Where most rows quote a separator, the usual width is the wrong one.
    const fitsOnlyQuoted = filledWidth(cells) <= width.declared && filledWidth(unquoted[0]) > width.declared;
    return fitsOnlyQuoted || unquoted[0].length !== width.usual ? 1 : -1;
  }
  const quoted = cells.filter((cell, i) => cell !== unquoted[0][i]);
  if (cells.some((cell, i) => cell === unquoted[0][i] && cell.includes('"'))) return -1;
  if (Object.keys(matchColumns(quoted, request.selection.dataset.fields)).length > 1) return ENOUGH;
  // One quoted word is weak evidence, since a person may have typed the quotes.
  return quoted.length > 1 || quoted.some((cell) => cell.includes('"') || looksLikeValue(cell)) ? 1 : 0.25;
}
