import { Failure } from '../base/errors.ts';
import type { Field, Fields, Selection } from './dataset.ts';

const MOST_NAMES_SHOWN = 30;
// Spelled out, as Unicode's letter classes are slow to compile.
const PUNCTUATION = /[\s!-/:-@[-`{-~]/g;

/** The place of each field that a header names. A needed field that is missing, or named twice, is a `Failure`. */
export function columnsOf(header: readonly string[], selection: Selection, file: string): Record<string, number> {
  const { dataset } = selection;
  const columns = matchColumns(header, dataset.fields);
  const missing = selection.columns.filter((name) => !Object.hasOwn(columns, name));
  if (missing.length > 0) {
    throw new Failure(
      `${file} lacks the ${dataset.name} column${missing.length > 1 ? 's' : ''} ${missing.join(', ')}. ` +
        `It has: ${listNames(header)}. Check that it is a file of ${dataset.name}, or rename its columns.`,
    );
  }
  const keys = header.map(nameKey);
  const twice = selection.columns.find((name) => keys.lastIndexOf(keys[columns[name]]) !== columns[name]);
  if (twice) throw new Failure(`${file} has two columns named ${header[columns[twice]]}. Remove or rename one.`);
  return columns;
}

/** The place of each field that some cell names. A field's own name wins over its aliases. */
export function matchColumns(cells: readonly string[], fields: Fields): Record<string, number> {
  const keys = cells.map(nameKey);
  const places = Object.entries(fields).map(([name, field]): [string, number] => [
    name,
    keysOf(name, field)
      .map((key) => keys.indexOf(key))
      .find((place) => place >= 0) ?? -1,
  ]);
  return Object.fromEntries(places.filter(([, place]) => place >= 0));
}

/** The names that a header may give a field, as `nameKey` has them. */
export function keysOf(name: string, field: Field): string[] {
  return [name, ...(field.aliases ?? [])].map(nameKey);
}

/** A name without its case, spacing and punctuation: `Start Date` matches `start_date`. */
export function nameKey(name: string): string {
  return name.normalize('NFKC').toLowerCase().replace(PUNCTUATION, '');
}

export function listNames(names: readonly string[]): string {
  const named = names.map((name) => name.trim().slice(0, 60)).filter(Boolean);
  const more = named.length - MOST_NAMES_SHOWN;
  return named.slice(0, MOST_NAMES_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
