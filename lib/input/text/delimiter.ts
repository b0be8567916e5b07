import { commonest, looksLikeValue } from '../cells/guess.ts';
import type { Selection } from '../dataset.ts';
import { DELIMITERS } from '../layout.ts';
import { matchColumns } from '../names.ts';
import { filledWidth } from '../rows/csv.ts';
import { splitCells } from '../rows/dialects.ts';

const SAMPLE_LINES = 30;
const SAMPLE_CELLS = 40;
const NAMES = (Object.keys(DELIMITERS) as (keyof typeof DELIMITERS)[]).filter((name) => name !== 'space');

/** The delimiter that Excel's `sep=` line gives, or else the one under which the head looks most like the dataset. */
export async function chooseDelimiter(head: string, selection: Selection): Promise<string> {
  const declared = /^"?sep=([,\t;|])/i.exec(head)?.[1];
  const lines = head.split(/[\r\n]+/, SAMPLE_LINES).map((line) => line.slice(0, 2000));
  const present = NAMES.filter((name) =>
    declared
      ? DELIMITERS[name] === declared
      : lines.some((line) => line.includes(DELIMITERS[name])) && !separatesOnlyItems(name, lines, selection),
  );
  const rare = declared ? undefined : rareDelimiter(lines, present, selection);
  if (rare !== undefined || present.length <= 1) return rare ?? present[0] ?? 'comma';
  const scores: number[] = [];
  for (const name of present) {
    const unquoted = lines.map((line) => line.split(DELIMITERS[name]));
    const quoted = head.includes('"') ? await parseQuoted(lines.join('\n'), DELIMITERS[name]) : [];
    scores.push(Math.max(scoreOf(unquoted, selection), scoreOf(quoted, selection)));
  }
  return present[scores.indexOf(Math.max(...scores))];
}

/** A list's separator may be the delimiter too, but then it cuts a header into names, or nearly all lines alike. */
function separatesOnlyItems(delimiter: keyof typeof DELIMITERS, lines: string[], { dataset }: Selection): boolean {
  if (!Object.values(dataset.fields).some(({ separator }) => separator?.includes(DELIMITERS[delimiter]))) return false;
  const rows = lines
    .filter((line) => line !== '')
    .map((line) => splitCells(line, { delimiter, quoting: 'double' }).cells);
  if (rows.some((cells) => Object.keys(matchColumns(cells, dataset.fields)).length > 1)) return false;
  const usual = commonest(rows.map((cells) => cells.length));
  return rows.filter((cells) => cells.length === usual).length < rows.length * 0.9;
}

// Any other character is text more often than not, so it takes a header that it cuts into known names.
function rareDelimiter([first, second = first]: string[], usual: string[], { dataset }: Selection): string | undefined {
  const cut = (line: string, delimiter: string): string[] => splitCells(line, { delimiter, quoting: 'double' }).cells;
  const namesUnder = (delimiter: string): number =>
    Object.keys(matchColumns(cut(first, delimiter), dataset.fields)).length;
  if (usual.some((delimiter) => namesUnder(delimiter) > 1)) return undefined;
  return [...new Set([...(first.match(/([~^:#¦§])\1+/g) ?? []), ...(first.match(/[~^:#¦§]/g) ?? [])]), 'space'].find(
    (delimiter) => {
      const width = cut(first, delimiter).length;
      return (
        namesUnder(delimiter) > Math.max(1, width / 2) && (second === '' || cut(second, delimiter).length === width)
      );
    },
  );
}

async function parseQuoted(text: string, delimiter: string): Promise<string[][]> {
  const { parse } = await import('csv-parse/sync');
  const lenient = { relax_quotes: true, relax_column_count: true, skip_records_with_error: true };
  // Its own trimming would take tabs for spaces.
  return parse(text.replace(/ +"/g, '"'), { delimiter, ...lenient });
}

// Column names count most, then rows as wide as the dataset, then rows as wide as each other and cells that are values.
function scoreOf(rows: string[][], { dataset }: Selection): number {
  const split = rows.filter((cells) => cells.length > 1);
  const usual = commonest(split.map((cells) => cells.length));
  const fieldCount = Object.keys(dataset.fields).length;
  let names = 0;
  let score = 0;
  for (const cells of split) {
    const values = cells.slice(0, SAMPLE_CELLS).filter(looksLikeValue).length;
    if (values === 0) names = Math.max(names, Object.keys(matchColumns(cells, dataset.fields)).length);
    score += values + (cells.length === usual ? 2 : 0) + (filledWidth(cells) === fieldCount ? 1 : 0);
  }
  return score + (names > 1 ? names * SAMPLE_LINES * SAMPLE_CELLS : 0);
}
