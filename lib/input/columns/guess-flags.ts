import { basename } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { cellReader, isDate, isDouble, NO_VALUE, Problem } from '../cells/cell.ts';
import { looksLikeValue } from '../cells/guess.ts';
import type { Field } from '../dataset.ts';
import type { SniffRequest } from '../format.ts';
import { stemOf } from '../names.ts';
import { type Flag, refusal } from '../refusal.ts';
import { nearestColumn } from './likeness.ts';

// 1973. A smaller number is an id or an amount more often than a time.
const LEAST_LIKELY_TIME = 1e8;
const GENERIC_NAME = /^(?:part-\d.*|\d+_\d+|data(?:_\d+)?|daily|history|table|export|download)$/i;

interface Table {
  /** Undefined where columns go by position. */
  header?: readonly string[];
  rows: readonly string[][];
  missing: string[];
  /** The columns that are other fields. */
  taken: number[];
}

/** Refuses a file that lacks fields. It ends with flags only if there is a good reason for each, as they get pasted. */
export function guessFlags(lack: string, table: Table, request: SniffRequest): Failure {
  const { prefix = '', delimiter } = request.overrides;
  const isUncut =
    table.rows.length > 0 && table.rows.every((cells) => cells.length === 1 && /\S[\s:~^]+\S/.test(cells[0]));
  const fault =
    isUncut && !delimiter
      ? `${lack} If that is several cells, say what separates them, as --delimiter space does.`
      : lack;
  const guesses = guessesFor(table, request);
  const unplaced = table.missing.filter((name) => !guesses.has(name));
  const flags = table.missing.flatMap((name) => (guesses.has(name) ? [guesses.get(name) as Flag] : []));
  const guess = 'is a guess from its name and its first rows; if it is right, pass';
  if (unplaced.length === 0) return refusal(`${fault} mrpipe inspect shows what it holds. This ${guess}`, flags);
  const advice =
    `${fault} No column is clearly ${unplaced.join(' or ')}, so check that it is a file of ${request.selection.dataset.name}: ` +
    `mrpipe inspect shows what it holds. --column ${prefix}FIELD=NAME says where a field is, and ` +
    `--set ${prefix}FIELD=TEXT gives one a value for every row.`;
  return flags.length === 0 ? new Failure(advice) : refusal(`${advice} For the rest, this ${guess}`, flags);
}

function guessesFor({ header, rows, missing, taken }: Table, request: SniffRequest): Map<string, Flag> {
  const { fields } = request.selection.dataset;
  const { prefix = '' } = request.overrides;
  const guesses = new Map<string, Flag>();
  const free = new Set([...(header ?? rows[0] ?? []).keys()].filter((place) => !taken.includes(place)));
  const fitting = (name: string): number[] => [...free].filter((place) => holds(fields[name], rows, place));
  const unplaced = (): string[] => missing.filter((name) => !guesses.has(name));
  function choose(name: string, place: number | undefined): void {
    if (place === undefined) return;
    free.delete(place);
    const column = header?.[place].trim() ?? '';
    const isUsable = !/^\d*$/.test(column) && header?.filter((cell) => cell.trim() === column).length === 1;
    guesses.set(name, ['--column', `${prefix}${name}=${isUsable ? column : place + 1}`]);
  }

  for (const name of header ? missing : []) {
    const { path, aliases = [] } = fields[name];
    const names = [name, ...(path === undefined ? [] : [path]), ...aliases];
    choose(name, nearestColumn(names, header ?? [], fitting(name)));
  }
  // What a column holds is a reason only if it is the one such column. Under a name of its own, any number could be
  // something else, so there it must be a date.
  for (const name of unplaced().filter((each) => (header ? isDate(fields[each]) : isDouble(fields[each])))) {
    const places = fitting(name);
    const hasRival = unplaced().some(
      (other) => other !== name && isDouble(fields[other]) && fitting(other).join() === `${places[0]}`,
    );
    if (places.length === 1 && rows.length > 0 && !hasRival) choose(name, places[0]);
  }
  // A field is given one value only if no column that is left could hold it.
  const isWords = (place: number): boolean =>
    rows.some(
      (cells) =>
        /\p{L}/u.test(cells[place] ?? '') && !looksLikeValue(cells[place]) && !NO_VALUE.test(cells[place].trim()),
    );
  for (const name of unplaced()) {
    const isText = fields[name].kind === 'text';
    if (fitting(name).some((place) => !isText || isWords(place))) continue;
    if (isText && name === Object.keys(fields)[0])
      guesses.set(name, ['--set', `${prefix}${name}=${likelyTemplate(request)}`]);
    else if (fields[name].allowEmpty) guesses.set(name, ['--set', `${prefix}${name}=`]);
  }
  return guesses;
}

function holds(field: Field, rows: readonly string[][], place: number): boolean {
  const readers = (['month-first', 'day-first'] as const).flatMap((dateOrder) =>
    (['point', 'comma'] as const).map((decimal) => cellReader(field, { dateOrder, decimal, countedDates: true })),
  );
  const isGood = (value: unknown): boolean =>
    !(value instanceof Problem) && (field.kind !== 'unix-time' || Number(value) >= LEAST_LIKELY_TIME);
  const good = rows.filter((cells) => readers.some((read) => isGood(read(cells[place] ?? ''))));
  return good.length >= rows.length * 0.8;
}

function likelyTemplate({ place }: SniffRequest): string {
  if (place?.path === undefined) return 'TEXT';
  return GENERIC_NAME.test(stemOf(basename(place.path))) ? '{folder}' : '{file}';
}
