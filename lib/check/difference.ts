import { structuredPatch } from 'diff';
import { isUtf8 } from 'node:buffer';
import { counted } from '../base/numbers.ts';

const LINES_SHOWN = 60;
const COLUMNS_SHOWN = 300;
// The time to find the shortest diff grows with the square of the edits.
const MOST_EDITS = 1000;
const MARKS: Record<string, string> = { '\t': '→', '\r': '␍' };

/** A unified diff of two outputs, in which every byte that differs can be seen. */
export function describeDifference(expected: Buffer, actual: Buffer): string {
  // One character a byte, so that bytes that are not UTF-8 stay distinct.
  const [before, after] = [expected, actual].map((bytes) => bytes.toString('latin1'));
  const lines = shortestDiff(before, after) ?? firstDifference(before, after);
  const hidden = lines.length - LINES_SHOWN;
  return [
    ...hintsFor(before, after),
    '--- expected',
    '+++ actual',
    ...lines.slice(0, LINES_SHOWN).map((line, index) => line[0] + show(line.slice(1), counterpart(lines, index))),
    ...(hidden > 0 ? [`… and ${counted(hidden, 'more line')}`] : []),
  ].join('\n');
}

function shortestDiff(before: string, after: string): string[] | undefined {
  const patch = structuredPatch('', '', before, after, '', '', { context: 2, maxEditLength: MOST_EDITS });
  return patch?.hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    `@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`,
    ...lines,
  ]);
}

function firstDifference(before: string, after: string): string[] {
  const [old, fresh] = [before, after].map((text) => text.split(/(?<=\n)/).filter(Boolean));
  let at = 0;
  while (old[at] === fresh[at]) at++;
  const some = (lines: string[], sign: string): string[] =>
    lines.slice(at, at + 5).map((line) => sign + line.replace(/\n$/, ''));
  const sizes = `${counted(old.length, 'line')} expected, ${counted(fresh.length, 'line')} written`;
  return [
    `@@ too many differences to list (${sizes}); the first is at line ${at + 1} @@`,
    ...some(old, '-'),
    ...some(fresh, '+'),
  ];
}

function hintsFor(before: string, after: string): string[] {
  const sorted = (text: string): string => text.split('\n').sort().join('\n');
  if (before.replaceAll('\r\n', '\n') === after) {
    return ['Only the line ends differ. If Git added the CRs, mark these files -text in .gitattributes.'];
  }
  return sorted(before) === sorted(after) ? ['The lines are the same, in another order.'] : [];
}

/** Some bytes as one line, in which every character can be seen. */
export function visibleLine(bytes: Buffer): string {
  return show(bytes.toString('latin1'), '');
}

/** The line that a changed line is most likely to be compared with. */
function counterpart(lines: string[], index: number): string {
  const [sign, step] = lines[index][0] === '-' ? ['+', 1] : ['-', -1];
  let at = index;
  while (lines[at]?.[0] === lines[index][0]) at += step;
  return lines[at]?.[0] === sign ? lines[at].slice(1) : '';
}

function show(line: string, other: string): string {
  const [text, otherText] = [line, other].map(decode);
  let same = 0;
  while (same < text.length && text[same] === otherText[same]) same++;
  // A long line is shown from a little before its first difference.
  const from = text.length > COLUMNS_SHOWN ? Math.max(0, same - 40) : 0;
  const to = from + COLUMNS_SHOWN;
  const shown = (from > 0 ? '…' : '') + text.slice(from, to) + (to < text.length ? '…' : '');
  return shown
    .replace(/ +(?=[\t\r]|$)/g, (spaces) => '·'.repeat(spaces.length))
    .replace(/(?! )[\p{C}\p{Z}→␍]/gu, (char) => MARKS[char] ?? `\\u{${char.codePointAt(0)?.toString(16)}}`);
}

function decode(line: string): string {
  const bytes = Buffer.from(line, 'latin1');
  return isUtf8(bytes)
    ? bytes.toString()
    : line.replace(/[\x80-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`);
}
