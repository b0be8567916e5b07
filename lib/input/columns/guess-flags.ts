import { basename } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { cellReader, isDouble, Problem } from '../cells/cell.ts';
import { looksLikeValue } from '../cells/guess.ts';
import type { Field } from '../dataset.ts';
import type { SniffRequest } from '../format.ts';
import { keysOf, nameKey, stemOf } from '../names.ts';
import { type Flag, refusal } from '../refusal.ts';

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

/** Refuses a file that lacks fields, and ends with the flags that most likely supply them. */
export function guessFlags(fault: string, { header, rows, missing, taken }: Table, request: SniffRequest): Failure {
  const { fields, name: dataset } = request.selection.dataset;
  const { prefix = '' } = request.overrides;
  const free = new Set([...(header ?? rows[0] ?? []).keys()].filter((place) => !taken.includes(place)));
  const guesses = new Map<string, Flag>();
  // Numbers and dates choose first, as a text could be any column.
  for (const name of missing.toSorted((a, b) => Number(isDouble(fields[b])) - Number(isDouble(fields[a])))) {
    const isSubject = name === Object.keys(fields)[0] && fields[name].kind === 'text';
    const fitting = [...free].filter((place) => holds(fields[name], rows, place));
    const resembles = (place: number): boolean =>
      keysOf(name, fields[name]).some((key) => nameKey(header?.[place] ?? '').includes(key));
    const isWords = (place: number): boolean =>
      rows.some((cells) => /[a-z]/i.test(cells[place] ?? '') && !looksLikeValue(cells[place]));
    const likely = isDouble(fields[name]) ? undefined : fitting.find(isWords);
    const place = fitting.find(resembles) ?? likely ?? (isSubject ? undefined : fitting.at(0));
    if (place !== undefined) {
      free.delete(place);
      const column = header?.[place].trim() ?? '';
      guesses.set(name, ['--column', `${prefix}${name}=${/^\d*$/.test(column) ? place + 1 : column}`]);
    } else if (isSubject) {
      guesses.set(name, ['--set', `${prefix}${name}=${likelyTemplate(request)}`]);
    } else if (fields[name].allowEmpty) {
      guesses.set(name, ['--set', `${prefix}${name}=`]);
    }
  }
  const unplaced = missing.filter((name) => !guesses.has(name));
  if (unplaced.length > 0) {
    return new Failure(
      `${fault} No column looks like ${unplaced.join(' or ')}, so check that it is a file of ${dataset}. ` +
        `--column ${prefix}FIELD=NAME says where a field is, and --set ${prefix}FIELD=TEXT gives one a value for every row.`,
    );
  }
  const flags = missing.map((name) => guesses.get(name) as Flag);
  return refusal(`${fault} This is a guess from its name and its first rows; if it is right, pass`, flags);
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
