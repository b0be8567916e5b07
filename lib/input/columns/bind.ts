import { basename, dirname } from 'node:path';
import { Failure, UsageError } from '../../base/errors.ts';
import { nearest } from '../../base/nearest.ts';
import { cellReader, Problem, takesEmpty } from '../cells/cell.ts';
import type { Field } from '../dataset.ts';
import type { SniffRequest } from '../format.ts';
import { describePath, parsePath } from '../json/path.ts';
import type { Constants } from '../layout.ts';
import { listNames, nameKey, placesExactly, placesNamed, placesOf, stemOf } from '../names.ts';
import { type Flag, refusal } from '../refusal.ts';
import { guessFlags } from './guess-flags.ts';

/** Where each field comes from: a column, counted from 0, or a text that holds for the whole file. */
export interface Binding {
  columns: Record<string, number>;
  constants?: Constants;
}

/** Settles which column is which field. A needed field that is missing or in doubt is refused, with a guess from `rows`. */
export function bindColumns(
  header: readonly string[],
  rows: () => readonly string[][],
  request: SniffRequest,
): Binding {
  const { name, selection, overrides } = request;
  const { dataset } = selection;
  const candidates = candidatesIn(header, request);
  for (const [field, column] of Object.entries(overrides.column ?? {})) {
    if (Object.hasOwn(candidates, field) || Object.hasOwn(partitionsOf(request), field)) continue;
    throw new Failure(
      `${name} has no column "${column}", which --column gives for ${field}.${nearest(column, header)} ` +
        `It has: ${listNames(header)}.`,
    );
  }
  const doubtful = selection.columns.filter(
    (field) => Object.hasOwn(candidates, field) && candidates[field].length > 1,
  );
  if (doubtful.length > 0) throw inDoubt(doubtful, candidates, header, request);

  const columns = Object.fromEntries(Object.entries(candidates).map(([field, [place]]) => [field, place]));
  const binding = withConstants(columns, request);
  const missing = missingFrom(binding, request);
  if (missing.length === 0) return binding;
  throw guessFlags(
    `${name} lacks the ${dataset.name} column${missing.length > 1 ? 's' : ''} ${missing.join(', ')}. ` +
      `It has: ${listNames(header)}.`,
    { header, rows: rows(), missing, taken: Object.values(columns) },
    request,
  );
}

/** For each field that a header has a column for, the columns with the best claim to it. */
export function candidatesIn(header: readonly string[], request: SniffRequest): Record<string, number[]> {
  const { column = {}, set = {} } = request.overrides;
  const keys = header.map(nameKey);
  const fields = Object.entries(request.selection.dataset.fields).filter(([name]) => !Object.hasOwn(set, name));
  const clear = fields.map(([name, field]) =>
    Object.hasOwn(column, name)
      ? placesGiven(column[name], header, keys)
      : placesOf(name, field, header, keys).filter((place) => !isAnothers(header[place], name, request)),
  );
  const taken = clear.flat();
  const found = fields.map(([name, field], i): [string, number[]] => {
    const isSettled = clear[i].length > 0 || Object.hasOwn(column, name) || Object.hasOwn(partitionsOf(request), name);
    return [name, isSettled ? clear[i] : placesNamed(field.vagueAliases, keys).filter((at) => !taken.includes(at))];
  });
  return Object.fromEntries(found.filter(([, places]) => places.length > 0));
}

/** Adds what `--set` gives, and what the file's folders give for fields that have no column. */
export function withConstants(columns: Record<string, number>, request: SniffRequest): Binding {
  const set = Object.entries(request.overrides.set ?? {}).map(([field, text]) => [
    field,
    filledIn(field, text, request),
  ]);
  const supplied = Object.entries(partitionsOf(request)).filter(([field]) => !Object.hasOwn(columns, field));
  const constants = Object.fromEntries([...supplied, ...set]) as Constants;
  const kept = Object.fromEntries(Object.entries(columns).filter(([field]) => !Object.hasOwn(constants, field)));
  return { columns: kept, ...(Object.keys(constants).length > 0 && { constants }) };
}

export function missingFrom({ columns, constants = {} }: Binding, { selection }: SniffRequest): string[] {
  return selection.columns.filter((field) => !Object.hasOwn(columns, field) && !Object.hasOwn(constants, field));
}

/** The fields that need no column. */
export function suppliedFields(request: SniffRequest): string[] {
  return Object.keys({ ...partitionsOf(request), ...request.overrides.set });
}

/** Digits are a position where the file has that many columns, and otherwise a name, such as a year. */
export function isPosition(column: string, width: number): boolean {
  return /^\d+$/.test(column) && Number(column) <= width;
}

/** A key that records may lack must not be read from a like one on another field's path, as `ID` would be from `id`. */
function isAnothers(column: string, name: string, { selection }: SniffRequest): boolean {
  const { fields } = selection.dataset;
  const isOnPath = ({ path }: Field): boolean => {
    const steps = path === undefined ? [] : parsePath(path);
    return path === column || steps.some((_, last) => describePath(steps.slice(0, last + 1)) === column);
  };
  const own = fields[name];
  if (own.path === undefined || !takesEmpty(own) || column === name || isOnPath(own)) return false;
  return Object.values(fields).some(isOnPath);
}

function partitionsOf({ place }: SniffRequest): Constants {
  return place?.partitions ?? {};
}

function placesGiven(column: string, header: readonly string[], keys: string[]): number[] {
  if (isPosition(column, header.length)) return [Number(column) - 1];
  const exact = placesExactly(column, header);
  return exact.length > 0 || /^\d+$/.test(column) ? exact : placesNamed([column], keys);
}

function filledIn(field: string, template: string, { name, place, selection, overrides }: SniffRequest): string {
  const text = template.replace(/\{(file|folder)\}/g, (word, what) => {
    if (place?.path === undefined)
      throw new UsageError(`${name} is a stream, so it has no ${word}. Name the file instead.`);
    return what === 'file' ? stemOf(basename(place.path)) : basename(dirname(place.path));
  });
  const value = cellReader(selection.dataset.fields[field], { ...overrides, decimal: undefined })(text);
  if (!(value instanceof Problem)) return text;
  throw new UsageError(`--set gives ${field} the text "${text}" for ${name}, which is ${value.reason}.`);
}

function inDoubt(
  fields: string[],
  candidates: Record<string, number[]>,
  header: readonly string[],
  { name, overrides: { prefix = '' } }: SniffRequest,
): Failure {
  const isUnique = (place: number): boolean => header.filter((cell) => cell === header[place]).length === 1;
  const label = (place: number): string =>
    isUnique(place) && !isPosition(header[place].trim(), header.length) ? header[place].trim() : `${place + 1}`;
  const described = fields.map((field) => {
    const places = candidates[field];
    return places.every((place) => nameKey(header[place]) === nameKey(header[places[0]]))
      ? `two columns named ${header[places[0]]} (numbers ${places.map((place) => place + 1).join(' and ')})`
      : `columns that could each be ${field}: ${places.map((place) => header[place]).join(' and ')}`;
  });
  const flags = fields.map((field): Flag => ['--column', `${prefix}${field}=${label(candidates[field][0])}`]);
  return refusal(`${name} has ${described.join('; and ')}. Say which is meant. For the first, pass`, flags);
}
